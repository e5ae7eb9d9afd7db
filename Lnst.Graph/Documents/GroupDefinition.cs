using System.Text.Json;
using System.Text.Json.Nodes;

namespace Lnst.Graph;

/// <summary>One parameter of a node, by the node's path. The node is null where there is none.</summary>
internal sealed record ParameterTarget(string Path, string Name, NodeEntry? Node)
{
    public override string ToString() => $"{Path}.{Name}";
}

/// <summary>Reads what a group node stands for, and follows names into it.</summary>
internal static class GroupDefinition
{
    /// <summary>Ends what a comparison of paths cannot: a group that includes itself through a link.</summary>
    public const int Deepest = 16;

    /// <summary>The absolute path of the group's file, or null for a group that is embedded.</summary>
    /// <exception cref="FormatException">The path is not one.</exception>
    public static string? FileOf(GraphDocument graph, NodeEntry node) =>
        node.Group is { ValueKind: JsonValueKind.String } path
            ? GraphPaths.Resolve(GroupFormat.Group, GraphPaths.Portable(path.GetString()!), graph.Folder)
            : null;

    /// <summary>The group as it is written, without the node's values.</summary>
    /// <exception cref="FormatException">It cannot be read.</exception>
    public static GraphDocument Read(GraphDocument graph, NodeEntry node)
    {
        try
        {
            return FileOf(graph, node) is { } file ? GraphDocument.Load(file)
                : node.Group is { ValueKind: JsonValueKind.Object } embedded ? graph.Holding(embedded)
                : throw new FormatException("\"group\" must be the path of a group file, or the group in braces.");
        }
        catch (GraphException failure)
        {
            string place = FileOf(graph, node) is { } file ? $" in {file}" : "";
            throw new FormatException($"the group{place} cannot be read: {string.Join(' ', failure.Faults)}");
        }
    }

    /// <summary>A group as a node embeds it. The graph round it states the version.</summary>
    public static JsonObject Embedded(GraphDocument group)
    {
        JsonObject root = JsonObject.Create(group.Json)!;
        root.Remove(GraphOutline.VersionKey);
        return root;
    }

    /// <summary>What <c>path.name</c> stands for: itself, or the targets of a parameter that a group exposes.</summary>
    /// <exception cref="FormatException">A group on the way cannot be read, or exposes no such parameter.</exception>
    public static List<ParameterTarget> Follow(GraphDocument graph, string target, int depth = 0)
    {
        if (target.Split('.', 2) is not [var path, var name])
            throw new FormatException($"'{target}' names no parameter. Write nodeId.parameter.");
        NodeEntry? own = graph.Find(path);
        NodeEntry? group = own is null ? graph.GroupOf(path) : name == NodeEntryKeys.Bypass ? null : own;
        if (group?.Group is null)
            return [new ParameterTarget(path, name, own)];
        if (depth == Deepest)
            throw new FormatException($"group '{group.Id}' includes itself.");

        GraphDocument inside = Read(graph, group);
        IEnumerable<string> inner = own is null ? [target[(group.Id.Length + 1)..]] : Named(inside, group.Id, name);
        return
        [
            .. inner.SelectMany(next => Follow(inside, next, depth + 1))
                .Select(found => found with { Path = $"{group.Id}/{found.Path}" }),
        ];
    }

    /// <summary>The targets of a name among a group node's parameters.</summary>
    /// <exception cref="FormatException">The group exposes no such parameter.</exception>
    public static IReadOnlyList<string> Named(GraphDocument inside, string id, string name) => name.Contains('.')
        ? [name]
        : inside.Exposed.FirstOrDefault(exposed => exposed.Name == name)?.Targets ?? throw new FormatException(
            $"group '{id}' exposes no parameter '{name}'. "
            + Suggestion.For(name, inside.Exposed.Select(exposed => exposed.Name), "Name a node inside it."));
}
