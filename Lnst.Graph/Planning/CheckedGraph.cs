using System.Text.Json;

namespace Lnst.Graph;

/// <summary>A node whose names and values have been looked up. Its type is null when that is unknown.</summary>
internal sealed class CheckedNode(NodeEntry entry, NodeType? type)
{
    public NodeEntry Entry { get; } = entry;

    public NodeType? Type { get; } = type;

    public Dictionary<NodeParameter, object> Values { get; } = [];

    /// <summary>The node at the other end of each wire, by port name, whether or not the wire is sound.</summary>
    public Dictionary<string, CheckedNode> Wires { get; } = [];

    public List<string> Errors { get; } = [];
}

/// <summary>
/// Finds the errors that count whether or not a node runs: misspelt names, bad values, wrong types and cycles.
/// </summary>
internal sealed class CheckedGraph
{
    private readonly NodeCatalogue catalogue;
    private readonly OrderedDictionary<string, CheckedNode> nodes = [];
    private readonly List<GraphFault> groupErrors = [];

    public CheckedGraph(GraphDocument document, NodeCatalogue catalogue)
    {
        Expansion = GraphExpansion.Of(document, catalogue);
        this.catalogue = catalogue;
        foreach (NodeEntry entry in Document.Nodes)
            nodes.Add(entry.Id, new CheckedNode(entry, catalogue.Find(entry.Type)));

        GraphErrors.AddRange(KeyErrors.InGraph(document.Json));
        GraphErrors.AddRange(document.SavedOptions.Errors);
        GraphErrors.AddRange(TargetErrors(document, ""));
        groupErrors.AddRange(Expansion.Errors);
        foreach ((string path, NodeGroup group) in Expansion.Groups)
            groupErrors.AddRange(TargetErrors(group.Body, group.Prefix).Select(error => new GraphFault(path, error)));
        foreach (CheckedNode node in Nodes)
        {
            CheckNames(node);
            ReadParameters(node);
            ReadWires(node);
        }

        var visited = new HashSet<CheckedNode>();
        foreach (CheckedNode node in Nodes)
            CutCycles(node, [], visited);
    }

    public GraphExpansion Expansion { get; }

    /// <summary>The graph with its groups expanded.</summary>
    public GraphDocument Document => Expansion.Graph;

    public IReadOnlyList<CheckedNode> Nodes => nodes.Values;

    /// <summary>The errors that belong to no node.</summary>
    public List<string> GraphErrors { get; } = [];

    public IReadOnlyList<GraphFault> Errors =>
    [
        .. GraphErrors.Select(message => new GraphFault(null, message)),
        .. groupErrors,
        .. Nodes.SelectMany(node => node.Errors.Select(message => new GraphFault(node.Entry.Id, message))),
    ];

    private List<string> TargetErrors(GraphDocument graph, string prefix)
    {
        var errors = new List<string>();
        foreach ((string name, string target) in graph.Exposed.SelectMany(e => e.Targets.Select(t => (e.Name, t))))
        {
            // A node of unknown type, or a group that cannot be read, has its own error or is bypassed.
            string id = target.Split('.')[0];
            if (nodes.GetValueOrDefault(prefix + (graph.GroupOf(id)?.Id ?? id)) is { Type: null })
                continue;
            try
            {
                foreach (ParameterTarget found in GroupDefinition.Follow(graph, target))
                {
                    if (nodes.GetValueOrDefault(prefix + found.Path) is not { Type: null })
                        GraphSettings.Locate(Expansion, catalogue, prefix + found.Path, found.Name);
                }
            }
            catch (FormatException failure)
            {
                errors.Add($"exposed parameter '{name}': {failure.Message}");
            }
        }

        return errors;
    }

    private void CheckNames(CheckedNode node)
    {
        NodeEntry entry = node.Entry;
        node.Errors.AddRange(KeyErrors.InNode(entry));
        if (node.Type is not null)
        {
            // A parameter or a wire written beside "type" would be ignored, like any unknown key.
            foreach (string key in entry.Keys.Except(NodeEntryKeys.All))
            {
                if (node.Type.FindParameter(key) is not null)
                    node.Errors.Add($"'{key}' has no effect here. Move it into \"{NodeEntryKeys.Parameters}\".");
                else if (node.Type.FindInput(key) is not null)
                    node.Errors.Add($"'{key}' has no effect here. Move it into \"{NodeEntryKeys.Inputs}\".");
            }
        }
        else if (entry.IsPort)
        {
            node.Errors.Add("this is a port of a group. A group runs only as a node of another graph.");
        }
        else if (!entry.Bypass && !groupErrors.Exists(error => error.NodeId == entry.Id))
        {
            string advice = entry.Type == GroupFormat.Group ? "For a group, add \"group\" with the path of its file."
                : Suggestion.Nearest(entry.Type, catalogue.Types.Select(type => type.Name)) is { } meant
                ? $"Did you mean '{meant}'?"
                : $"Choose one from `lnst nodes`, or load its plugin with --plugin. {DoingWithout(entry)}";
            node.Errors.Add($"there is no node type '{entry.Type}'. {advice}");
        }
    }

    // Bypassed, a node of unknown type passes nothing on, so a bypass alone may only trade one error for another.
    private string DoingWithout(NodeEntry unknown)
    {
        CheckedNode[] active = [.. Nodes.Where(node => !node.Entry.Bypass && node.Type is not null)];
        string[] starved = [.. active.SelectMany(node =>
            from input in node.Type!.Inputs
            where input.IsRequired && node.Entry.Inputs.GetValueOrDefault(input.Name) == unknown.Id
            select $"input '{input.Name}' of '{node.Entry.Id}'")];
        string first = starved.Length > 0 ? $"wire another node to {string.Join(" and ", starved)}, then "
            : active.All(node => node.Type!.Kind != NodeKind.Sink) ? "add an export node, then "
            : "";
        return $"To run without it, {first}bypass it.";
    }

    private void ReadParameters(CheckedNode node)
    {
        if (node.Type is not { } type)
            return;
        foreach (NodeParameter parameter in type.Parameters)
        {
            try
            {
                node.Values[parameter] = node.Entry.Parameters.TryGetValue(parameter.Name, out JsonElement json)
                    ? ParameterReader.FromJson(parameter, json, Document.Folder)
                    : parameter.Path == PathKind.None
                        ? parameter.Default
                        : ParameterReader.FromText(parameter, (string)parameter.Default, Document.Folder);
            }
            catch (FormatException failure)
            {
                node.Errors.Add(failure.Message);
            }
        }

        string[] known = [.. type.Parameters.Select(parameter => parameter.Name)];
        foreach (string name in node.Entry.Parameters.Keys.Except(known))
            node.Errors.Add($"there is no parameter '{name}'. {Suggestion.For(name, known)}");
    }

    private void ReadWires(CheckedNode node)
    {
        IEnumerable<string>? known = node.Type?.Inputs.Select(input => input.Name);
        foreach ((string port, string fromId) in node.Entry.Inputs)
        {
            NodeInput? input = node.Type?.FindInput(port);
            if (known is not null && input is null)
                node.Errors.Add($"there is no input '{port}'. {Suggestion.For(port, known)}");
            if (!nodes.TryGetValue(fromId, out CheckedNode? from))
            {
                string advice = Suggestion.For(fromId, nodes.Keys.Except([node.Entry.Id]), "Check its id.");
                node.Errors.Add($"input '{port}' is wired to '{fromId}', but there is no such node. {advice}");
                continue;
            }

            node.Wires[port] = from;
            if (input is not null && from.Type is { } producer && producer.Output?.IsAssignableTo(input.Type) != true)
            {
                string given = producer.Output?.Name ?? "nothing";
                node.Errors.Add(
                    $"input '{port}' takes {input.Type.Name}, but '{fromId}' gives {given}. "
                    + $"Wire it to a node that gives {input.Type.Name}.");
            }
        }
    }

    // Each cycle is reported once and its last wire dropped, so that later passes may recurse freely.
    private static void CutCycles(CheckedNode node, List<CheckedNode> trail, HashSet<CheckedNode> visited)
    {
        if (!visited.Add(node))
            return;
        trail.Add(node);
        foreach ((string port, CheckedNode from) in node.Wires.ToArray())
        {
            int start = trail.IndexOf(from);
            if (start < 0)
            {
                CutCycles(from, trail, visited);
                continue;
            }

            IEnumerable<string> flow = trail[start..].Append(from).Reverse().Select(member => member.Entry.Id);
            node.Errors.Add($"input '{port}' closes a cycle: {string.Join(" -> ", flow)}. Remove one of these wires.");
            node.Wires.Remove(port);
        }

        trail.RemoveAt(trail.Count - 1);
    }
}
