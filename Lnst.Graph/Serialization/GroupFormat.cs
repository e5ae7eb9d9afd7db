using System.Text.Json.Nodes;

namespace Lnst.Graph;

/// <summary>How a graph file spells groups.</summary>
public static class GroupFormat
{
    /// <summary>The format version of a graph that has a group or is one, and the newest that is read.</summary>
    public const int Version = 2;

    /// <summary>The type of a group node, and its key for the group itself or the path of its file.</summary>
    public const string Group = "group";

    /// <summary>The type of a node that stands for one of its group's inputs. Its id is the input's name.</summary>
    public const string Input = "group-input";

    /// <summary>The type of a node that stands for one of its group's outputs. Its id is the output's name.</summary>
    public const string Output = "group-output";

    /// <summary>The one port of an <see cref="Output"/> node.</summary>
    public const string OutputPort = "value";

    /// <summary>The id of the node that a wire starts at. A wire from a group may be <c>id.output</c>.</summary>
    public static string NodeOf(string wire) => wire.Split('.')[0];

    internal static bool IsUsedIn(JsonObject root) => root[GraphOutline.NodesKey] is JsonObject nodes
        && nodes.Select(node => node.Value).OfType<JsonObject>().Any(node => $"{node[NodeEntryKeys.Type]}" switch
        {
            Group => node.ContainsKey(Group),
            var type => type is Input or Output,
        });
}
