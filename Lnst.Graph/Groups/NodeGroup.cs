using System.Text.Json;
using System.Text.Json.Nodes;

namespace Lnst.Graph;

/// <summary>An input or an output of a group. Its type is null where nothing inside tells it.</summary>
public sealed record GroupPort(string Name, Type? Type);

/// <summary>What one group node of a graph holds.</summary>
public sealed class NodeGroup
{
    private readonly NodeCatalogue catalogue;

    /// <summary>The graph itself, as the group round all others.</summary>
    internal NodeGroup(GraphDocument graph, NodeCatalogue catalogue) => (Body, this.catalogue) = (graph, catalogue);

    /// <exception cref="FormatException">The group cannot be read, or includes itself.</exception>
    internal NodeGroup(NodeGroup parent, NodeEntry node, List<string> errors)
    {
        (Parent, Node, catalogue) = (parent, node, parent.catalogue);
        Prefix = $"{parent.Prefix}{node.Id}/";
        File = GroupDefinition.FileOf(parent.Body, node);
        RefuseRecursion();
        GraphDocument written = GroupDefinition.Read(parent.Body, node);
        Body = parent.Body.Holding(written.MovedTo(catalogue, parent.Body.Folder).Json);

        // A value for one inner node overrides a value for an exposed parameter.
        foreach ((string name, JsonElement value) in node.Parameters.OrderBy(entry => entry.Key.Contains('.')))
        {
            try
            {
                Body = GroupDefinition.Named(written, node.Id, name)
                    .SelectMany(target => GroupDefinition.Follow(written, target))
                    .Aggregate(Body, (body, target) => Assigned(body, target, value));
            }
            catch (FormatException failure)
            {
                errors.Add(failure.Message);
            }
        }
    }

    /// <summary>Its nodes, with the group node's values, and with paths that start from the graph's folder.</summary>
    public GraphDocument Body { get; }

    /// <summary>The absolute path of its file, or null if it is embedded.</summary>
    public string? File { get; }

    /// <summary>Its inputs, in the order of their nodes.</summary>
    public IReadOnlyList<GroupPort> Inputs => field ??=
        [.. Ports(GroupFormat.Input).Select(port => new GroupPort(port.Id, TypeTakenFrom(port.Id)))];

    /// <summary>Its outputs, in the order of their nodes. A wire that names none carries the first.</summary>
    public IReadOnlyList<GroupPort> Outputs => field ??=
        [.. Ports(GroupFormat.Output).Select(port => new GroupPort(port.Id, TypeGivenTo(port)))];

    internal NodeGroup? Parent { get; }

    internal NodeEntry? Node { get; }

    /// <summary>What the paths of its nodes begin with.</summary>
    internal string Prefix { get; } = "";

    /// <summary>The groups directly inside it that could be read, by id.</summary>
    internal Dictionary<string, NodeGroup> Children { get; } = [];

    internal bool IsBypassed => Lineage.Any(group => group.Node?.Bypass ?? false);

    private IEnumerable<NodeGroup> Lineage => Parent?.Lineage.Append(this) ?? [this];

    /// <summary>The output that a wire from this group's node carries, or null if it has none of that name.</summary>
    public GroupPort? OutputOf(string wire) =>
        Outputs.FirstOrDefault(port => wire.Split('.', 2) is not [_, var name] || port.Name == name);

    private static GraphDocument Assigned(GraphDocument body, ParameterTarget target, JsonElement value)
    {
        if (target.Node is null)
        {
            string advice = Suggestion.For(target.Path, body.Nodes.Select(node => node.Id), "Check its id.");
            throw new FormatException($"the group has no node '{target.Path}'. {advice}");
        }

        return target.Name == NodeEntryKeys.Bypass && value.ValueKind is not (JsonValueKind.True or JsonValueKind.False)
            ? throw new FormatException($"'{target}' must be true or false, without quotes.")
            : body.WithValue(target.Path, target.Name, JsonNode.Parse(value.GetRawText(), null, GraphText.Lenient));
    }

    private void RefuseRecursion()
    {
        string[] files =
            [.. Lineage.Select(group => group.Parent is null ? group.Body.FilePath : group.File).OfType<string>()];
        if (File is not null && Array.IndexOf(files, File) is int first && first < files.Length - 1)
        {
            string chain = string.Join(" -> ", files[first..].Select(Path.GetFileName));
            throw new FormatException($"the group {File} includes itself: {chain}. Remove this node from it.");
        }

        if (Lineage.Count() > GroupDefinition.Deepest)
            throw new FormatException($"groups nest over {GroupDefinition.Deepest} deep. Does one include itself?");
    }

    private IEnumerable<NodeEntry> Ports(string type) => Body.Nodes.Where(node => node.Type == type);

    // The narrowest of the types that the nodes wired to it take.
    private Type? TypeTakenFrom(string input) => (
        from node in Body.Nodes
        from wire in node.Inputs
        where wire.Value == input
        select Children.TryGetValue(node.Id, out NodeGroup? child)
            ? child.Inputs.FirstOrDefault(port => port.Name == wire.Key)?.Type
            : catalogue.Find(node.Type)?.FindInput(wire.Key)?.Type)
        .Aggregate((Type?)null, (kept, next) => kept is null || kept.IsAssignableFrom(next) ? next : kept);

    private Type? TypeGivenTo(NodeEntry output)
    {
        string wire = output.Inputs.GetValueOrDefault(GroupFormat.OutputPort, "");
        return Body.Find(GroupFormat.NodeOf(wire)) is not { } feed ? null
            : Children.TryGetValue(feed.Id, out NodeGroup? child) ? child.OutputOf(wire)?.Type
            : feed.Type == GroupFormat.Input ? TypeTakenFrom(feed.Id)
            : catalogue.Find(feed.Type)?.Output;
    }
}
