using System.Text.Json;
using System.Text.Json.Nodes;
using static Lnst.Editor.Editing.GraphTree;

namespace Lnst.Editor.Editing;

/// <summary>Writes what was edited inside a group into the graph round it.</summary>
internal static class GroupContents
{
    /// <summary>
    /// A group from a file stays linked to it while only values change, since those can be kept on its node. Any other
    /// edit embeds it, so that no edit changes a file that other graphs use.
    /// </summary>
    public static GraphDocument WithContents(
        this GraphDocument graph, string id, GraphDocument was, GraphDocument body, bool isLinked) =>
        isLinked && JsonNode.DeepEquals(WithoutValues(was), WithoutValues(body))
            ? body.Nodes.Aggregate(graph, (edited, node) => WithValuesOf(edited, id, was.Find(node.Id)!, node))
            : graph.WithDefinition(id, Embedded(body)).Edit(root => FollowNames(root, id, was, body));

    /// <summary>Gives a group node its contents, or their file's path. They hold its values too.</summary>
    public static GraphDocument WithDefinition(this GraphDocument graph, string id, JsonNode definition) =>
        graph.Edit(root =>
        {
            JsonObject node = root.Section(NodesKey, id);
            node.Remove(ParametersKey);
            node[GroupFormat.Group] = definition;
        });

    public static JsonObject Embedded(GraphDocument body)
    {
        JsonObject root = JsonObject.Create(body.Json)!;
        root.Remove("version");
        return root;
    }

    private static JsonObject WithoutValues(GraphDocument body)
    {
        JsonObject root = Embedded(body);
        foreach ((_, JsonObject node) in root.Entries(NodesKey))
        {
            node.Remove(ParametersKey);
            node.Remove("bypass");
        }

        return root;
    }

    private static GraphDocument WithValuesOf(GraphDocument graph, string group, NodeEntry before, NodeEntry after)
    {
        foreach (string name in before.Parameters.Keys.Union(after.Parameters.Keys))
        {
            bool isGiven = after.Parameters.TryGetValue(name, out JsonElement value);
            bool wasGiven = before.Parameters.TryGetValue(name, out JsonElement old);
            if (isGiven && wasGiven && JsonElement.DeepEquals(old, value))
                continue;
            string inner = name.Contains('.') ? $"{after.Id}/{name}" : $"{after.Id}.{name}";
            graph = graph.Edit(root => root.Section(NodesKey, group, ParametersKey)[inner] =
                isGiven ? JsonSerializer.SerializeToNode(value) : null);
        }

        return before.Bypass == after.Bypass ? graph : graph.WithBypass($"{group}/{after.Id}", after.Bypass);
    }

    // Wires and exposed parameters outside follow a name that changed inside, and go with one that went.
    private static void FollowNames(JsonObject root, string id, GraphDocument before, GraphDocument after)
    {
        Func<string, string?> node = Successors(before.Nodes.Select(n => n.Id), after.Nodes.Select(n => n.Id));
        Func<string, string?> name = Successors(before.Exposed.Select(e => e.Name), after.Exposed.Select(e => e.Name));
        string? FirstOutput(GraphDocument body) => body.Nodes.FirstOrDefault(n => n.Type == GroupFormat.Output)?.Id;

        JsonObject own = root.Section(NodesKey, id);
        foreach (string port in (own[InputsKey] as JsonObject ?? []).Select(wire => wire.Key).ToArray())
        {
            if (node(port) is not { } renamed)
                WireEdits.Cut(own, port);
            else if (renamed != port)
                own.Section(InputsKey).RenameKey(port, renamed);
        }

        NodeEdits.RedirectWires(root, wire => GroupFormat.NodeOf(wire) != id ? wire
            : node(wire == id ? FirstOutput(before) ?? "" : wire[(id.Length + 1)..]) is not { } output ? null
            : output == FirstOutput(after) ? id
            : $"{id}.{output}");
        NodeEdits.RedirectLists(root, ParametersKey, TargetsKey, target =>
        {
            if (target.Split('.', 2) is not [var path, var parameter])
                return target;
            if (path == id)
                return name(parameter) is { } exposed ? $"{id}.{exposed}" : null;
            if (!path.StartsWith($"{id}/", StringComparison.Ordinal))
                return target;
            string inner = path[(id.Length + 1)..];
            string head = before.GroupOf(inner)?.Id ?? inner;
            return node(head) is { } kept ? $"{id}/{kept}{inner[head.Length..]}.{parameter}" : null;
        });
    }

    // One edit renames one thing at most, so one name gone and one come is a renaming.
    private static Func<string, string?> Successors(IEnumerable<string> before, IEnumerable<string> after)
    {
        (string[] gone, string[] come) = ([.. before.Except(after)], [.. after.Except(before)]);
        return name => !gone.Contains(name) ? name : (gone, come) is ([_], [var renamed]) ? renamed : null;
    }
}
