using System.Text.Json.Nodes;
using static Lnst.Editor.Editing.GraphTree;

namespace Lnst.Editor.Editing;

/// <summary>Adds, changes and removes nodes, with all that refers to them.</summary>
internal static class NodeEdits
{
    /// <summary>An unused id after the type's name: <c>styleLoss</c>, then <c>styleLoss2</c>.</summary>
    public static string FreeId(this GraphDocument graph, NodeType type) => graph.FreeId(type.Name);

    public static string FreeId(this GraphDocument graph, string name) =>
        FreeName(IdFor(name), id => graph.Find(id) is not null);

    public static string IdFor(string name) =>
        name.Split(['-', '.', '=', ' '], StringSplitOptions.RemoveEmptyEntries) is [var first, .. var others]
            ? first + string.Concat(others.Select(word => char.ToUpperInvariant(word[0]) + word[1..]))
            : "node";

    public static GraphDocument WithNodeAt(this GraphDocument graph, string id, NodeType type, Point position) =>
        graph.WithNodeAt(id, type.Name, position);

    public static GraphDocument WithNodeAt(this GraphDocument graph, string id, string type, Point position) =>
        graph.Edit(root =>
            root.Section(NodesKey)[id] = new JsonObject { ["type"] = type, [PositionKey] = position.ToJson() });

    public static GraphDocument WithPositions(
        this GraphDocument graph, IEnumerable<KeyValuePair<string, Point>> places) =>
        graph.Edit(root =>
        {
            foreach ((string id, Point position) in places)
                root.Section(NodesKey, id)[PositionKey] = position.ToJson();
        });

    /// <summary>Sets a parameter, or with null returns it to its default. The id may be a path into a group.</summary>
    public static GraphDocument WithValue(this GraphDocument graph, string id, string name, JsonNode? value) =>
        graph.Edit(root =>
        {
            NodeEntry? group = graph.GroupOf(id);
            JsonObject node = root.Section(NodesKey, group?.Id ?? id);
            if (value is null && group is null)
            {
                node.RemoveFrom(ParametersKey, name);
                return;
            }

            if (!node.ContainsKey(ParametersKey))
                node.Insert(node.IndexOf("type") + 1, ParametersKey, new JsonObject());
            node.Section(ParametersKey)[group is null ? name : $"{id[(group.Id.Length + 1)..]}.{name}"] =
                value?.DeepClone();
        });

    public static GraphDocument WithBypassed(this GraphDocument graph, IEnumerable<string> ids, bool bypass) =>
        ids.Aggregate(graph, (edited, id) => bypass || graph.GroupOf(id) is not null
            ? edited.WithBypass(id, bypass)
            : edited.Edit(root => root.Section(NodesKey, id).Remove("bypass")));

    public static GraphDocument WithoutNodes(this GraphDocument graph, IReadOnlyCollection<string> ids) =>
        graph.Edit(root =>
        {
            foreach (string id in ids)
                root.Section(NodesKey).Remove(id);
            Redirect(root, id => ids.Contains(id) ? null : id);
        });

    /// <exception cref="FormatException">The new id is not allowed, or is taken.</exception>
    public static GraphDocument Renamed(this GraphDocument graph, string from, string to)
    {
        if (to.Length == 0 || to.AsSpan().ContainsAny('.', '='))
            throw new FormatException("An id cannot be empty or hold '.' or '='.");
        if (to != from && graph.Find(to) is not null)
            throw new FormatException($"Another node is called '{to}'.");
        return graph.Edit(root =>
        {
            root.Section(NodesKey).RenameKey(from, to);
            Redirect(root, id => id == from ? to : id);
        });
    }

    /// <summary>Points every wire, frame and exposed parameter at the id that each maps to, or drops it.</summary>
    public static void Redirect(JsonObject root, Func<string, string?> map)
    {
        // What follows the id stays: an output, a parameter, or a path into a group.
        string? Mapped(string text)
        {
            // An id with a dot is an error, which renaming the node must be able to mend.
            string id = map(text) is { } whole && whole != text ? text : GroupFormat.NodeOf(text);
            bool isPath = map(id) == id && root[NodesKey]?[id] is null;
            id = isPath ? id.Split('/')[0] : id;
            return map(id) is { } to ? to + text[id.Length..] : null;
        }

        RedirectWires(root, Mapped);
        RedirectLists(root, ParametersKey, TargetsKey, Mapped);
        if (root[EditorKey] is JsonObject editor)
            RedirectLists(editor, FramesKey, NodesKey, map);
    }

    /// <summary>Gives every wire the source that its own maps to, or cuts it.</summary>
    public static void RedirectWires(JsonObject root, Func<string, string?> map)
    {
        foreach ((_, JsonObject node) in root.Entries(NodesKey))
        {
            foreach ((string port, JsonNode? wire) in (node[InputsKey] as JsonObject ?? []).ToArray())
            {
                if (map(wire.Text()) is not { } to)
                    WireEdits.Cut(node, port);
                else if (to != wire.Text())
                    node[InputsKey]![port] = to;
            }
        }
    }

    /// <summary>Maps the list in each entry of a section, and removes the entries whose list is then empty.</summary>
    public static void RedirectLists(JsonObject parent, string section, string list, Func<string, string?> map)
    {
        foreach ((string key, JsonObject entry) in parent.Entries(section))
        {
            string[] kept = [.. (entry[list] as JsonArray ?? []).Select(item => map(item.Text())).OfType<string>()];
            entry[list] = new JsonArray([.. kept.Select(item => (JsonNode)item)]);
            if (kept.Length == 0)
                parent.RemoveFrom(section, key);
        }
    }
}
