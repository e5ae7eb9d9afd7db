using System.Text.Json.Nodes;

namespace Lnst.Formats;

/// <summary>One grid's active values, as stored.</summary>
internal sealed record GridSummary(string Name, string Type, Box Bounds, GridStatistics Statistics)
{
    public IReadOnlyList<int>? Shape { get; init; }

    public string? Class { get; init; }

    public bool? Half { get; init; }

    public Affine? Transform { get; init; }

    public JsonObject ToJson()
    {
        var json = new JsonObject { ["name"] = Name, ["type"] = Type };
        if (Class is not null)
            json["class"] = Class;
        if (Half is not null)
            json["half"] = Half;
        if (Shape is not null)
            json["shape"] = JsonNumbers.List(Shape.Select(size => (double)size));
        json["active_voxels"] = Statistics.Count;
        if (Statistics.Count > 0)
        {
            json["bbox_min"] = JsonNumbers.List(Bounds.Min);
            json["bbox_max"] = JsonNumbers.List(Bounds.Max - new Int3(1));
        }
        if (Transform is { } transform)
        {
            json["voxel_size"] = JsonNumbers.List(transform.VoxelSize);
            json["origin"] = JsonNumbers.List(transform.Origin);
        }
        json["sum"] = JsonNumbers.OneOrList(Statistics.Sum);
        if (Statistics.Count > 0)
        {
            json["min"] = JsonNumbers.OneOrList(Statistics.Min);
            json["max"] = JsonNumbers.OneOrList(Statistics.Max);
        }
        return json;
    }
}
