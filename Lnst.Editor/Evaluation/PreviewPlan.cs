namespace Lnst.Editor.Evaluation;

/// <summary>What a preview computes: all that the sinks would be given, and the node in the viewer.</summary>
internal static class PreviewPlan
{
    /// <summary>The nodes wired to sinks that are switched on, those at required ports first.</summary>
    public static IEnumerable<string> Ends(GraphDocument graph, NodeCatalogue catalogue) =>
        graph.Nodes.Where(node => !node.Bypass).SelectMany(node => FeedsOfSink(node, catalogue));

    public static IEnumerable<string> FeedsOfSink(NodeEntry node, NodeCatalogue catalogue) =>
        catalogue.Find(node.Type) is { Kind: NodeKind.Sink } sink
            ? sink.Inputs.OrderByDescending(input => input.IsRequired)
                .Select(input => node.Inputs.GetValueOrDefault(input.Name)).OfType<string>()
            : [];

    /// <exception cref="GraphException">Not even the viewed node can be computed.</exception>
    public static GraphPlan Compile(GraphDocument graph, NodeCatalogue catalogue, string? viewed)
    {
        string[] own = viewed is null ? [] : [viewed];
        IEnumerable<string> ends = Ends(GraphExpansion.Of(graph, catalogue).Graph, catalogue);
        try
        {
            return GraphPlan.CompileFor([.. ends, .. own], graph, catalogue, Engine.IsUserError);
        }
        catch (GraphException) when (viewed is not null)
        {
            return GraphPlan.CompileFor(own, graph, catalogue, Engine.IsUserError);
        }
    }
}
