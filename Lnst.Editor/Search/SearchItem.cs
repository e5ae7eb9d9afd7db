using Lnst.Editor.Canvas;
using Lnst.Editor.Editing;
using Lnst.Editor.Theme;

namespace Lnst.Editor.Search;

/// <summary>Something that the search can add: a node type, a shipped group, or a port of the open group.</summary>
internal sealed record SearchItem(string Name, string Title, string Category, string Help)
{
    public static readonly SearchItem[] Ports =
    [
        new(GroupFormat.Input, "Group Input", NodeAppearance.GroupCategory, NodeAppearance.InputHelp)
        {
            Stem = "input",
            Outputs = [new("output", null)],
        },
        new(GroupFormat.Output, "Group Output", NodeAppearance.GroupCategory, NodeAppearance.OutputHelp)
        {
            Stem = "output",
            Inputs = [new(GroupFormat.OutputPort, null)],
        },
    ];

    public NodeType? Type { get; private init; }

    /// <summary>Its inputs, the required ones first.</summary>
    public IReadOnlyList<GroupPort> Inputs { get; private init; } = [];

    public IReadOnlyList<GroupPort> Outputs { get; private init; } = [];

    private string Stem { get; init; } = Name;

    private GraphDocument? Group { get; init; }

    public static SearchItem Of(NodeType type) => new(type.Name, type.Title, type.Category, type.Help)
    {
        Type = type,
        Inputs = [.. type.Inputs.OrderByDescending(port => port.IsRequired).Select(p => new GroupPort(p.Name, p.Type))],
        Outputs = type.Output is null ? [] : [new("output", type.Output)],
    };

    /// <summary>The group in a file, or null if that cannot be read.</summary>
    public static SearchItem? OfGroup(string file, NodeCatalogue catalogue)
    {
        string name = Path.GetFileNameWithoutExtension(file);
        GraphDocument user = GraphDocument.Create().WithGroupAt("group", file, default);
        return GraphExpansion.Of(user, catalogue).Groups.GetValueOrDefault("group") is { } group
            ? new(name, Wording.Label(NodeEdits.IdFor(name)), NodeAppearance.GroupCategory, group.Body.Description)
            {
                Group = group.Body,
                Inputs = group.Inputs,
                Outputs = group.Outputs,
            }
            : null;
    }

    public string FreeId(GraphDocument graph) => graph.FreeId(Stem);

    /// <summary>A shipped group is embedded, so that the graph keeps its look and needs no other file.</summary>
    public GraphDocument AddTo(GraphDocument graph, NodeCatalogue catalogue, string id, Point place) => Group is null
        ? graph.WithNodeAt(id, Name, place)
        : graph.WithGroupAt(id, GroupContents.Embedded(Group.MovedTo(catalogue, graph.Folder)), place);
}
