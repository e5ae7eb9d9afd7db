using System.Text.Json.Nodes;

namespace Lnst.Formats;

/// <summary>A grid as <c>lnst info</c> prints it.</summary>
internal static class GridSummaryJson
{
    public static JsonObject ToJson(this GridSummary grid)
    {
        var json = new JsonObject { ["name"] = grid.Name, ["type"] = grid.Type };
        if (grid.Class is not null)
            json["class"] = grid.Class;
        if (grid.Half is not null)
            json["half"] = grid.Half;
        if (grid.Shape is not null)
            json["shape"] = JsonNumbers.List(grid.Shape.Select(size => (double)size));
        json["active_voxels"] = grid.Statistics.Count;
        if (grid.Statistics.Count > 0)
        {
            json["bbox_min"] = JsonNumbers.List(grid.Bounds.Min);
            json["bbox_max"] = JsonNumbers.List(grid.Bounds.Max - new Int3(1));
        }
        if (grid.Transform is { } transform)
        {
            json["voxel_size"] = JsonNumbers.List(transform.VoxelSize);
            json["origin"] = JsonNumbers.List(transform.Origin);
        }
        json["sum"] = JsonNumbers.OneOrList(grid.Statistics.Sum);
        if (grid.Statistics.Count > 0)
        {
            json["min"] = JsonNumbers.OneOrList(grid.Statistics.Min);
            json["max"] = JsonNumbers.OneOrList(grid.Statistics.Max);
        }
        return json;
    }
}
