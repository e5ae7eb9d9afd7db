using System.Text.Json.Nodes;
using static Lnst.Editor.Editing.GraphTree;

namespace Lnst.Editor.Editing;

/// <summary>Frames and notes, which live under the graph's <c>editor</c> key.</summary>
internal static class AnnotationEdits
{
    public static string FreeAnnotationId(this GraphDocument graph, string section) =>
        FreeName(
            section.TrimEnd('s'), id => graph.Json.At(EditorKey, section).Members().Any(entry => entry.Name == id));

    /// <summary>Puts nodes in a frame, and takes them out of any other.</summary>
    public static GraphDocument WithFrame(this GraphDocument graph, string id, IReadOnlyCollection<string> nodes) =>
        graph.Edit(root =>
        {
            NodeEdits.RedirectLists(
                root.Section(EditorKey), FramesKey, NodesKey, node => nodes.Contains(node) ? null : node);
            root.Section(EditorKey, FramesKey)[id] = new JsonObject
            {
                ["title"] = "Frame",
                [NodesKey] = new JsonArray([.. nodes.Select(node => (JsonNode)node)]),
            };
        });

    /// <summary>Sets one key of a frame or a note, which is made if it is new.</summary>
    public static GraphDocument WithAnnotation(
        this GraphDocument graph, string section, string id, string key, JsonNode value) =>
        graph.Edit(root => root.Section(EditorKey, section, id)[key] = value);

    public static GraphDocument WithoutAnnotation(this GraphDocument graph, string section, string id) =>
        graph.Edit(root =>
        {
            root.Section(EditorKey).RemoveFrom(section, id);
            if (root.Section(EditorKey).Count == 0)
                root.Remove(EditorKey);
        });
}
