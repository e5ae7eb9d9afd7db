namespace Lnst.Formats;

/// <summary>A grid of an OpenVDB file. Inactive voxels count as empty, whatever value they hold.</summary>
internal sealed class VdbGrid(string path, string name, VdbStorage storage, VdbMetadata metadata)
    : StoredGrid(path, name, storage.Encoding.ValueType == VdbPoints.ValueType ? 0 : storage.Encoding.Value.Components)
{
    /// <summary>The metadata in which Lnst notes the index axis that points up.</summary>
    public const string UpKey = "up_index_axis";

    /// <summary>Where it notes the bounds without the strays, and the grid's voxel count for which they hold.</summary>
    public const string BodyKey = "bbox_without_strays", BodyCountKey = "voxel_count_with_strays";

    /// <summary>OpenVDB's own notes of the active voxels.</summary>
    public const string BoundsKey = "file_bbox", CountKey = "file_voxel_count";

    private (Box Bounds, long Count)? active;

    public VdbStorage Storage { get; } = storage;

    public VdbMetadata Metadata { get; } = metadata;

    /// <summary>The program that wrote the file, if it says.</summary>
    public required string Creator { get; init; }

    public required (long Start, long End) TransformBytes { get; init; }

    public bool HoldsPoints => Storage.Encoding.ValueType == VdbPoints.ValueType;

    public bool IsLevelSet => Metadata.Text("class") == "level set";

    public bool IsHoudinis => Creator.Contains("Houdini", StringComparison.OrdinalIgnoreCase);

    public UpAxis? StatedUp => Metadata.Text(UpKey) switch { "Y" => UpAxis.Y, "Z" => UpAxis.Z, _ => null };

    /// <summary>Only Mantaflow gives a resolution.</summary>
    public override bool InWorldUnits => Resolution is null;

    public override Box Bounds => DeclaredBounds ?? Active.Bounds;

    /// <summary>The number of active voxels, if the header has it.</summary>
    public long? StatedCount => Metadata.Count(CountKey) is > 0 and var count ? count : null;

    public long ActiveCount => StatedCount ?? Active.Count;

    /// <summary>The bounds without the strays that Lnst put back, unless another program changed the grid.</summary>
    public Box? StatedBody => StatedCount is { } count && count == Metadata.Count(BodyCountKey)
        ? Metadata.Bounds(BodyKey)?.Intersect(Bounds)
        : null;

    /// <summary>OpenVDB records the bounds on writing; other exporters leave them out or write placeholders.</summary>
    private Box? DeclaredBounds => Metadata.Bounds(BoundsKey) is { Count: > 1 } box ? box : null;

    private (Box Bounds, long Count) Active => active ??= InvalidFileException.Guard(
        Path, () => WithTree((tree, _) => (tree.ActiveBounds, tree.Active.Sum(part => part.Count))));

    public T WithTree<T>(Func<VdbTree, ByteReader, T> read, bool keepInterior = false)
    {
        using ByteReader reader = FileContent.Open(Path);
        reader.Position = Storage.Start;
        return read(new VdbTree(reader, Storage.Encoding, keepInterior), reader);
    }

    public override Voxels ReadAll()
    {
        Box bounds = Bounds;
        return InvalidFileException.Guard(Path, () => WithTree((tree, _) =>
            VdbVoxels.Over(tree, Region.Round(tree.Active.Select(part => part.Box.Intersect(bounds))), null)));
    }

    protected override GridPatches LoadDensity() =>
        WithTree((tree, _) => VdbDensity.Read(tree, IsLevelSet), keepInterior: IsLevelSet);

    protected override Voxels Load(Region region, Func<int, Memory<float>>? allocate) =>
        WithTree((tree, _) => VdbVoxels.Over(tree, region, allocate));

    protected override GridPatches LoadPatches(Box box) => WithTree((tree, _) => VdbVoxels.Touching(tree, box));

    protected override GridSummary LoadSummary()
    {
        var statistics = new GridStatistics(Components);
        Box bounds = Components == 0 ? default : WithTree((tree, _) =>
        {
            foreach (VdbTree.Tile tile in tree.Tiles)
                statistics.Add(tile.Value, tile.Box.Count);
            tree.ReadLeaves((leaf, values) =>
            {
                for (int slot = 0; slot < VdbTree.LeafSlots; slot++)
                {
                    if (leaf.Active[slot])
                        statistics.Add(values.Slice(slot * Components, Components), 1);
                }
            });
            return tree.ActiveBounds;
        });
        return new GridSummary(Name, Storage.Encoding.ValueType, bounds, statistics)
        {
            Class = Metadata.Text("class") ?? "unknown",
            Half = Storage.Encoding.Half,
            Transform = Transform,
        };
    }
}
