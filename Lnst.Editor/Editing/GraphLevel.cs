namespace Lnst.Editor.Editing;

/// <summary>
/// The part of the open graph that the canvas shows: the graph itself, or a group in it. Ids are those of this level,
/// and paths are the ids of the expanded graph, which a run reports.
/// </summary>
internal sealed class GraphLevel
{
    /// <summary>The level inside these groups, outermost first, or inside as many of them as there are.</summary>
    public GraphLevel(GraphDocument root, GraphExpansion expansion, IEnumerable<string> trail)
    {
        (Root, Expansion) = (root, expansion);
        foreach (string id in trail)
        {
            if (GroupAt(id) is not { } inner)
                break;
            (Group, Prefix, Trail) = (inner, $"{Prefix}{id}/", [.. Trail, id]);
            File = inner.File ?? File;
        }
    }

    public GraphDocument Root { get; }

    public GraphExpansion Expansion { get; }

    /// <summary>The ids of the groups that have been entered, outermost first.</summary>
    public string[] Trail { get; } = [];

    /// <summary>Null at the top.</summary>
    public NodeGroup? Group { get; }

    /// <summary>The group file that this level is written in, or null if it is written in the graph.</summary>
    public string? File { get; }

    public string Prefix { get; } = "";

    public GraphDocument Document => Group?.Body ?? Root;

    public NodeGroup? GroupAt(string id) => Expansion.Groups.GetValueOrDefault(Prefix + id);

    /// <summary>A plain node of this level, or of a group below it, with the values that it runs with.</summary>
    public NodeEntry? Find(string id) => Expansion.Graph.Find(Prefix + id);

    /// <summary>The parameters of plain nodes that a target stands for, named from this level.</summary>
    public IEnumerable<string> TargetsOf(string target) =>
        Expansion.TargetsOf(Prefix + target).Select(found => found[Prefix.Length..]);

    /// <summary>The id of the node that is, or holds, the one at a path. Null if that is outside this level.</summary>
    public string? Holder(string? path) =>
        path?.StartsWith(Prefix, StringComparison.Ordinal) == true && path[Prefix.Length..] is var id
            ? (Document.Find(id) ?? Document.GroupOf(id))?.Id
            : null;

    /// <summary>The path of the plain node that gives a node's output. With no output, a group's last.</summary>
    public string? PathOf(string id) => GroupAt(id) is { Outputs: [], Body.Nodes: [.., var last] }
        ? $"{Prefix}{id}/{last.Id}"
        : Expansion.SourceOf(string.Join('/', Trail), id);

    /// <summary>The level on which the node at a path stands.</summary>
    public GraphLevel Around(string path)
    {
        var level = new GraphLevel(Root, Expansion, []);
        while (level.Holder(path) is { } id && level.Prefix + id != path && level.GroupAt(id) is not null)
            level = new GraphLevel(Root, Expansion, [.. level.Trail, id]);
        return level;
    }

    /// <summary>The whole graph, with an edited document in the place of this level's.</summary>
    public GraphDocument Whole(GraphDocument edited)
    {
        if (Group is null)
            return edited;
        var above = new GraphLevel(Root, Expansion, Trail[..^1]);
        return above.Whole(above.Document.WithContents(Trail[^1], Group.Body, edited, isLinked: File is not null));
    }
}
