namespace Lnst.Graph;

/// <summary>The ids of the nodes that differ between the tiles of a wedge, as in <c>load[tile=2]</c>.</summary>
internal static class TileIds
{
    // No node of a document can have an id with '=' in it.
    private const string Mark = "[tile=";

    public static string Of(string id, int tile) => $"{id}{Mark}{tile}]";

    /// <summary>The id that the node has in the document.</summary>
    public static string OriginOf(string id) => id.Split(Mark)[0];
}
