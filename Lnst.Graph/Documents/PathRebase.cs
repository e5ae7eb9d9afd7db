using System.Text.Json;

namespace Lnst.Graph;

/// <summary>Rewrites a document's relative paths, so that they lead to the same files from another folder.</summary>
internal sealed class PathRebase(GraphDocument graph, NodeCatalogue catalogue, string folder)
{
    public GraphDocument Apply()
    {
        GraphDocument moved = graph;
        foreach (NodeEntry node in graph.Nodes)
        {
            foreach ((string name, JsonElement value) in node.Parameters)
            {
                if (Moved(value) is { } path && IsPath(node, name))
                    moved = moved.WithParameter(node.Id, name, path);
            }

            if (node.Group is { } file && Moved(file) is { } groupFile)
                moved = moved.EditNode(node.Id, entry => entry[GroupFormat.Group] = groupFile);
            else if (node.Group is { ValueKind: JsonValueKind.Object } && Inside(node) is { } inside)
                moved = moved.EditNode(node.Id, entry => entry[GroupFormat.Group] = GroupDefinition.Embedded(inside));
        }

        return moved;
    }

    private string? Moved(JsonElement value) => value.ValueKind == JsonValueKind.String
        && value.GetString() is { Length: > 0 } path and not (['~', '/', ..] or [_, ':', ..])
        && !Path.IsPathRooted(path)
        && !path.Any(char.IsControl)
            ? Path.GetRelativePath(folder, Path.GetFullPath(path.Replace('\\', '/'), graph.Folder)).Replace('\\', '/')
            : null;

    // What is in a group that cannot be read stays as it is, like the parameters of a node of unknown type.
    private GraphDocument? Inside(NodeEntry node)
    {
        try
        {
            return new PathRebase(GroupDefinition.Read(graph, node), catalogue, folder).Apply();
        }
        catch (FormatException)
        {
            return null;
        }
    }

    private bool IsPath(NodeEntry node, string name)
    {
        try
        {
            List<ParameterTarget> targets = node.Group is null
                ? [new ParameterTarget(node.Id, name, node)]
                : GroupDefinition.Follow(graph, name.Contains('.') ? $"{node.Id}/{name}" : $"{node.Id}.{name}");
            return targets.Exists(target =>
                catalogue.Find(target.Node?.Type ?? "")?.FindParameter(target.Name) is { Path: not PathKind.None });
        }
        catch (FormatException)
        {
            return false;
        }
    }
}
