using System.Text.Json;
using System.Text.Json.Nodes;
using static Lnst.Editor.Editing.GraphTree;

namespace Lnst.Editor.Editing;

/// <summary>Copies part of a graph as a small graph of its own, and pastes one into another.</summary>
internal static class GraphClipboard
{
    /// <summary>The nodes and notes, with the frames that lie wholly among them. Wires from outside remain.</summary>
    public static GraphDocument Copy(
        GraphDocument graph, IReadOnlyDictionary<string, Point> nodes, IReadOnlyCollection<string> notes)
    {
        JsonObject whole = JsonObject.Create(graph.WithPositions(nodes).Json)!;
        var editor = whole[EditorKey] as JsonObject;
        return GraphDocument.Create(graph.Folder).Edit(root =>
        {
            foreach ((string id, JsonObject node) in whole.Entries(NodesKey).Where(n => nodes.ContainsKey(n.Key)))
                root.Section(NodesKey)[id] = node.DeepClone();
            foreach ((string id, JsonObject note) in editor.Entries(NotesKey).Where(note => notes.Contains(note.Key)))
                root.Section(EditorKey, NotesKey)[id] = note.DeepClone();
            foreach ((string id, JsonObject frame) in editor.Entries(FramesKey))
            {
                if (frame[NodesKey] is JsonArray members && members.All(member => nodes.ContainsKey(member.Text())))
                    root.Section(EditorKey, FramesKey)[id] = frame.DeepClone();
            }
        });
    }

    /// <summary>A clipping for another window, which may be in another folder, so it names its own.</summary>
    public static string ToText(GraphDocument clipping) =>
        clipping.Edit(root => root["folder"] = clipping.Folder).ToText();

    /// <exception cref="GraphException">The text is not a graph.</exception>
    public static GraphDocument FromText(string text, GraphDocument target, NodeCatalogue catalogue)
    {
        string folder = GraphDocument.Parse(text).Json.At("folder").Text();
        bool usable = Path.IsPathFullyQualified(folder) && !folder.Contains('\0');
        return GraphDocument.Parse(text, usable ? folder : target.Folder).MovedTo(catalogue, target.Folder);
    }

    /// <summary>The top left of what a clipping holds.</summary>
    public static Point Corner(GraphDocument clipping)
    {
        Point[] places =
        [
            .. clipping.Json.At(NodesKey).Members().Concat(clipping.Json.At(EditorKey, NotesKey).Members())
                .Select(entry => entry.Value.At(PositionKey).ToPoint()).DefaultIfEmpty(),
        ];
        return new Point(places.Min(place => place.X), places.Min(place => place.Y));
    }

    /// <summary>The id that each node of a clipping gets when it is pasted.</summary>
    public static Dictionary<string, string> FreeIds(GraphDocument graph, GraphDocument clipping)
    {
        var ids = new Dictionary<string, string>();
        foreach (NodeEntry node in clipping.Nodes)
            ids[node.Id] = FreeName(node.Id, id => graph.Find(id) is not null || ids.ContainsValue(id));
        return ids;
    }

    /// <param name="graph">Where to paste.</param>
    /// <param name="clipping">What to paste.</param>
    /// <param name="shift">How far to move it.</param>
    /// <param name="keepFeeds">Whether wires from outside the clipping stay, as they do for a duplicate.</param>
    public static GraphDocument Paste(GraphDocument graph, GraphDocument clipping, Vector shift, bool keepFeeds)
    {
        Dictionary<string, string> ids = FreeIds(graph, clipping);
        JsonObject part = JsonObject.Create(clipping.Json)!;
        NodeEdits.Redirect(part, id => ids.GetValueOrDefault(id) ?? (keepFeeds ? id : null));

        JsonArray Shifted(JsonNode? point) => (JsonSerializer.SerializeToElement(point).ToPoint() + shift).ToJson();
        return graph.Edit(root =>
        {
            foreach ((string id, JsonObject node) in part.Entries(NodesKey))
            {
                node[PositionKey] = Shifted(node[PositionKey]);
                foreach ((string port, JsonNode? knots) in (node[ReroutesKey] as JsonObject ?? []).ToArray())
                    node[ReroutesKey]![port] = new JsonArray([.. (knots as JsonArray ?? []).Select(Shifted)]);
                root.Section(NodesKey)[ids[id]] = node.DeepClone();
            }

            foreach (string section in new[] { FramesKey, NotesKey })
            {
                foreach ((string id, JsonObject entry) in (part[EditorKey] as JsonObject).Entries(section))
                {
                    if (section == NotesKey)
                        entry[PositionKey] = Shifted(entry[PositionKey]);
                    JsonObject entries = root.Section(EditorKey, section);
                    entries[FreeName(id, entries.ContainsKey)] = entry.DeepClone();
                }
            }
        });
    }
}
