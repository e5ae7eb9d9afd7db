namespace Lnst.Graph;

/// <summary>
/// Walks up from the sinks, through bypasses and fallbacks, and finds the errors that count only for a node that
/// runs: a missing input or file, and whatever its own Validate says.
/// </summary>
internal sealed class Planner(CheckedGraph graph, Func<Exception, bool> isUserFault)
{
    private readonly Dictionary<CheckedNode, PlannedNode?> planned = [];
    private readonly List<PlannedNode> order = [];
    private readonly List<NodeMessage> notes = [];
    private readonly OutputConflicts outputs = new();

    public GraphPlan Plan()
    {
        // A node of unknown type may be a sink, so what feeds it is checked too.
        CheckedNode[] ends = [.. graph.Nodes.Where(n => !n.Entry.Bypass && n.Type is null or { Kind: NodeKind.Sink })];
        if (ends.Length == 0)
        {
            string other = graph.Nodes.Any(node => node.Type?.Kind == NodeKind.Sink) ? ", or switch one back on" : "";
            graph.GraphErrors.Add($"nothing would be written. Add an export node{other}.");
        }

        foreach (CheckedNode end in ends)
            Visit(end);
        return Result();
    }

    /// <summary>Plans these nodes in place of the sinks. Only their errors, and those above them, count.</summary>
    public (GraphPlan Plan, GraphFault[] Errors) PlanFor(IEnumerable<string> ids)
    {
        IEnumerable<CheckedNode> chosen = graph.Nodes.Where(node => ids.Contains(node.Entry.Id));
        foreach (CheckedNode end in chosen.Select(Producer).OfType<CheckedNode>())
            Visit(end);
        bool Counts(string? id) => planned.Keys.Any(node => node.Entry.Id == id
            || (graph.Expansion.Groups.TryGetValue(id ?? "", out NodeGroup? group)
                && node.Entry.Id.StartsWith(group.Prefix, StringComparison.Ordinal)));
        GraphFault[] errors = [.. graph.Errors.Where(error => Counts(error.NodeId))];
        if (planned.Count == 0)
            errors = [new GraphFault(null, "there is nothing to compute. Choose a node that is switched on.")];
        return (Result(), errors);
    }

    /// <summary>The node whose values a wire from this one carries; null when there is none.</summary>
    public static CheckedNode? Producer(CheckedNode node)
    {
        if (node.Entry.Bypass)
        {
            return FirstProducer(
                node, input => node.Type!.Output is { } output && input.Type.IsAssignableTo(output));
        }

        return FirstProducer(node, input => IsFallingBack(node, input)) ?? node;
    }

    private GraphPlan Result() => new(graph.Expansion.Written, order, notes) { Expanded = graph.Document };

    private static CheckedNode? FirstProducer(CheckedNode node, Func<NodeInput, bool> eligible) =>
        node.Type?.Inputs.Where(eligible)
            .Select(input => node.Wires.GetValueOrDefault(input.Name) is { } from ? Producer(from) : null)
            .FirstOrDefault(producer => producer is not null);

    private static bool IsFallingBack(CheckedNode node, NodeInput input) =>
        input.FallbackFor is { } parameter && node.Values.GetValueOrDefault(parameter) is "";

    /// <summary>Null when the node, or something that feeds it, has an error.</summary>
    private PlannedNode? Visit(CheckedNode node)
    {
        if (planned.TryGetValue(node, out PlannedNode? known))
            return known;

        var inputs = new Dictionary<NodeInput, PlannedNode>();
        var wired = new List<NodeInput>();
        foreach ((string port, CheckedNode from) in node.Wires)
        {
            NodeInput? input = node.Type?.FindInput(port);
            if (input?.FallbackFor is not null)
                continue;
            if (Producer(from) is not { } producer)
            {
                CheckEmptyWire(node, input, from);
                continue;
            }

            NoteFallback(from, producer);
            PlannedNode? feed = Visit(producer);
            if (input is not null)
                wired.Add(input);
            if (input is not null && feed is not null)
                inputs[input] = feed;
        }

        if (node.Type is not { } type)
            return planned[node] = null;

        CheckRequiredInputs(node, type);
        var result = new PlannedNode(node.Entry.Id, type, node.Values, inputs);
        CheckFiles(node, result);
        if (node.Errors.Count == 0)
            AskNode(node, result, wired);
        order.Add(result);
        return planned[node] = node.Errors.Count == 0 ? result : null;
    }

    private void NoteFallback(CheckedNode from, CheckedNode producer)
    {
        if (from.Entry.Bypass || from == producer || notes.Exists(note => note.NodeId == from.Entry.Id))
            return;
        string parameter = from.Type!.Inputs.First(input => IsFallingBack(from, input)).FallbackFor!.Name;
        string text = $"no {parameter} is given, so '{producer.Entry.Id}' stands in.";
        notes.Add(new NodeMessage(from.Entry.Id, text, IsWarning: false));
    }

    private static void CheckEmptyWire(CheckedNode node, NodeInput? input, CheckedNode bypassed)
    {
        if (input is { IsRequired: true })
        {
            string cause = bypassed.Type is null
                ? $"its type '{bypassed.Entry.Type}' is unknown, so it passes nothing on. Wire a node that gives "
                    + $"{input.Type.Name} in its place, or load its plugin with --plugin."
                : $"has no {input.Type.Name} to pass on. Switch it back on, or wire another node.";
            node.Errors.Add($"input '{input.Name}' gets nothing: '{bypassed.Entry.Id}' is bypassed and {cause}");
        }
    }

    private static void CheckRequiredInputs(CheckedNode node, NodeType type)
    {
        // An input that is only misspelt has been reported as that.
        IEnumerable<string?> meant = node.Entry.Inputs.Keys.Select(
            port => type.FindInput(port)?.Name ?? Suggestion.Nearest(port, type.Inputs.Select(input => input.Name)));
        foreach (NodeInput input in type.Inputs.Where(input => input.IsRequired && !meant.Contains(input.Name)))
            node.Errors.Add($"input '{input.Name}' is not wired. Wire it to a node that gives {input.Type.Name}.");
    }

    private static void CheckFiles(CheckedNode node, PlannedNode result)
    {
        foreach ((NodeParameter parameter, string path) in result.Files.Where(file => !File.Exists(file.Path)))
        {
            node.Errors.Add(Directory.Exists(path)
                ? $"'{parameter.Name}' is the folder {path}. Name a file."
                : $"'{parameter.Name}' is {path}, but there is no such file. {Suggestion.ForFile(path)}");
        }
    }

    private void AskNode(CheckedNode node, PlannedNode result, List<NodeInput> wired)
    {
        Node instance = result.Instantiate();
        using var lifetime = instance as IDisposable;
        // A port whose feed has an error of its own is still wired, as far as this node should know.
        foreach (NodeInput input in wired)
            input.Connect(instance);
        try
        {
            node.Errors.AddRange(result.AtKeys(instance).SelectMany(posed => posed.CallValidate()).Distinct());
            if (instance is SinkNode sink)
                notes.AddRange(outputs.Claim(node, result, sink.CallDeclaredOutputs()));
        }
        catch (Exception failure) when (failure is NodeException || isUserFault(failure))
        {
            node.Errors.Add(failure.Message);
        }
    }
}
