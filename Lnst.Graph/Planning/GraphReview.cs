namespace Lnst.Graph;

/// <summary>What an editor shows of a graph that may well have errors.</summary>
/// <param name="Faults">Every error that <see cref="GraphPlan.Compile"/> would report.</param>
/// <param name="Producers">
/// For each node, the one whose values its wires carry: itself, or what a bypass or a fallback puts in its place.
/// A bypassed node with nothing to pass on is absent.
/// </param>
public sealed record GraphReview(IReadOnlyList<GraphFault> Faults, IReadOnlyDictionary<string, string> Producers)
{
    /// <summary>What may go wrong in a run, but need not.</summary>
    public IReadOnlyList<NodeMessage> Warnings { get; init; } = [];

    /// <summary>The nodes that would run. One whose feed has an error lacks that input.</summary>
    public IReadOnlyList<PlannedNode> Planned { get; init; } = [];

    /// <summary>Checks a document as compiling does.</summary>
    public static GraphReview Of(
        GraphDocument document, NodeCatalogue catalogue, Func<Exception, bool>? isUserFault = null)
    {
        var graph = new CheckedGraph(document, catalogue);
        GraphPlan plan = new Planner(graph, isUserFault ?? (_ => false)).Plan();
        var producers = new Dictionary<string, string>();
        foreach (CheckedNode node in graph.Nodes)
        {
            if (Planner.Producer(node) is { } producer)
                producers[node.Entry.Id] = producer.Entry.Id;
        }

        return new GraphReview(graph.Errors, producers)
        {
            Warnings = [.. plan.Notes.Where(note => note.IsWarning)],
            Planned = plan.Nodes,
        };
    }
}
