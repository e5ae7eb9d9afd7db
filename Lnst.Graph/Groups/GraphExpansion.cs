using System.Text.Json;
using System.Text.Json.Nodes;

namespace Lnst.Graph;

/// <summary>
/// A graph with each group replaced by the nodes inside it. Their ids are their paths, as in <c>stylize/optimize</c>,
/// so planning, caches and traces need know nothing of groups.
/// </summary>
public sealed class GraphExpansion
{
    // Groups that each hold the next one twice would otherwise fill the memory.
    private const int MostGroups = 2000;

    private readonly NodeGroup top;
    private readonly Dictionary<string, NodeGroup> groups = [];
    private readonly List<GraphFault> errors = [];

    private GraphExpansion(GraphDocument document, NodeCatalogue catalogue)
    {
        top = new NodeGroup(document, catalogue);
        Open(top);
        Graph = document.Nodes.All(node => node.Group is null) ? document : document.Edit(root =>
        {
            var nodes = new JsonObject();
            Flatten(top, nodes);
            root[GraphOutline.NodesKey] = nodes;
            FlattenTargets(root[GraphOutline.ExposedKey] as JsonObject ?? [], nodes);
        });
    }

    /// <summary>The graph without groups. One that could not be read stays as a node of unknown type.</summary>
    public GraphDocument Graph { get; }

    /// <summary>The groups that could be read, at any depth, by the paths of their nodes.</summary>
    public IReadOnlyDictionary<string, NodeGroup> Groups => groups;

    /// <summary>What is wrong with the group nodes themselves.</summary>
    internal IReadOnlyList<GraphFault> Errors => errors;

    internal GraphDocument Written => top.Body;

    /// <summary>Expands a graph, reading its group files as they are now. Compiling reports what was wrong.</summary>
    public static GraphExpansion Of(GraphDocument document, NodeCatalogue catalogue) => new(document, catalogue);

    /// <summary>The id in <see cref="Graph"/> of the node that a wire comes from, or null if there is none.</summary>
    /// <param name="group">The path of the group that the wire is in, or empty.</param>
    /// <param name="wire">The wire as that group spells it.</param>
    public string? SourceOf(string group, string wire) =>
        Trace(group.Length == 0 ? top : groups[group], wire, [], report: _ => { });

    /// <summary>The parameters, each as <c>path.parameter</c>, that a target stands for, if it is sound.</summary>
    public IReadOnlyList<string> TargetsOf(string target)
    {
        try
        {
            return [.. GroupDefinition.Follow(Written, target).Select(found => found.ToString())];
        }
        catch (FormatException)
        {
            return [];
        }
    }

    /// <summary>A plain node or a group node, by its path.</summary>
    internal NodeEntry? Find(string path) => Graph.Find(path) ?? groups.GetValueOrDefault(path)?.Node;

    private void Open(NodeGroup group)
    {
        foreach (NodeEntry node in group.Body.Nodes.Where(node => node.Group is not null))
        {
            List<string> found = [.. KeyErrors.InNode(node)];
            try
            {
                if (groups.Count == MostGroups)
                    throw new FormatException($"the graph has over {MostGroups} groups. Split it.");
                var child = new NodeGroup(group, node, found);
                groups[group.Prefix + node.Id] = group.Children[node.Id] = child;
                Open(child);
                found.AddRange(Misuse(child, node));
            }
            catch (FormatException failure)
            {
                // Like a node of unknown type, it can be switched off.
                if (!node.Bypass && !group.IsBypassed)
                    found.Add(failure.Message);
            }

            errors.AddRange(found.Select(message => new GraphFault(group.Prefix + node.Id, message)));
        }
    }

    private static IEnumerable<string> Misuse(NodeGroup group, NodeEntry node)
    {
        string[] inputs = [.. group.Inputs.Select(port => port.Name)];
        foreach (string port in node.Inputs.Keys.Except(inputs))
            yield return $"there is no input '{port}'. {Suggestion.For(port, inputs)}";
        foreach (string key in node.Keys.Except(NodeEntryKeys.All))
        {
            if (inputs.Contains(key))
                yield return $"'{key}' has no effect here. Move it into \"{NodeEntryKeys.Inputs}\".";
            else if (key != GroupFormat.Group && group.Body.Exposed.Any(exposed => exposed.Name == key))
                yield return $"'{key}' has no effect here. Move it into \"{NodeEntryKeys.Parameters}\".";
        }

        foreach (NodeEntry output in group.Body.Nodes.Where(inner => inner.Type == GroupFormat.Output))
        {
            foreach (string port in output.Inputs.Keys.Except([GroupFormat.OutputPort]))
                yield return $"its output '{output.Id}' has no input '{port}'. Write '{GroupFormat.OutputPort}'.";
        }

        if (group.Body.Nodes.Count == 0)
            yield return "the group has no \"nodes\". Add some, or remove it.";
    }

    private void Flatten(NodeGroup group, JsonObject nodes)
    {
        group.Body.Json.TryGetProperty(GraphOutline.NodesKey, out JsonElement written);
        foreach (NodeEntry node in group.Body.Nodes.Where(node => group == top || !node.IsPort))
        {
            if (group.Children.TryGetValue(node.Id, out NodeGroup? child))
            {
                Flatten(child, nodes);
                continue;
            }

            string path = group.Prefix + node.Id;
            JsonObject flat = JsonObject.Create(written.GetProperty(node.Id))!;
            if (node.Group is not null)
                flat.Remove(GroupFormat.Group);
            if (group.IsBypassed)
                flat[NodeEntryKeys.Bypass] = true;
            foreach ((string port, string wire) in node.Inputs)
            {
                JsonObject inputs = flat[NodeEntryKeys.Inputs]!.AsObject();
                if (Trace(group, wire, [], cause => errors.Add(new(path, $"input '{port}' {cause}"))) is { } source)
                    inputs[port] = source;
                else
                    inputs.Remove(port);
            }

            if (!nodes.TryAdd(path, flat))
                errors.Add(new GraphFault(path, "a node in a group has this path too. Rename one of them."));
        }
    }

    // The switch of a whole group has no equivalent among plain nodes, so that target is left out.
    private void FlattenTargets(JsonObject exposed, JsonObject nodes)
    {
        foreach (ExposedParameter parameter in Written.Exposed)
        {
            JsonNode[] targets =
                [.. parameter.Targets.SelectMany(TargetsOf).Where(target => nodes.ContainsKey(target.Split('.')[0]))];
            if (targets.Length > 0)
                exposed[parameter.Name]!["targets"] = new JsonArray(targets);
            else
                exposed.Remove(parameter.Name);
        }
    }

    private static string? Trace(NodeGroup group, string wire, HashSet<string> seen, Action<string> report)
    {
        string? Next(NodeGroup scope, string? next) => next is null ? null : Trace(scope, next, seen, report);

        if (!seen.Add(group.Prefix + wire))
        {
            report($"closes a cycle through '{group.Prefix}{wire}'. Remove one of its wires.");
            return null;
        }

        NodeEntry? node = group.Body.Find(GroupFormat.NodeOf(wire));
        if (node is { IsPort: true } && node.Id == wire && group.Parent is { } parent)
        {
            return node.Type == GroupFormat.Input
                ? Next(parent, group.Node!.Inputs.GetValueOrDefault(node.Id))
                : Next(group, node.Inputs.GetValueOrDefault(GroupFormat.OutputPort));
        }

        if (node?.Group is null)
            return group.Prefix + wire;
        if (!group.Children.TryGetValue(node.Id, out NodeGroup? child))
            return group.Prefix + node.Id;
        if (child.OutputOf(wire) is not { } output)
        {
            string advice = Suggestion.For(wire.Split('.')[^1], child.Outputs.Select(port => port.Name), "Add one.");
            report($"is wired to '{group.Prefix}{wire}', but the group has no such output. {advice}");
            return null;
        }

        // Bypassed, a group passes on the first wired input of the output's type, as any node does.
        GroupPort? passed = child.Inputs.Where(input => node.Bypass && node.Inputs.ContainsKey(input.Name))
            .FirstOrDefault(input => output.Type?.IsAssignableFrom(input.Type) == true);
        return Next(child, (passed ?? output).Name);
    }
}
