namespace Lnst.Formats;

/// <summary>The table of contents of an OpenVDB file.</summary>
internal sealed record VdbFile(int Version, IReadOnlyList<VdbGrid> Grids)
{
    public const long Magic = 0x56444220;

    /// <summary>Separates a repeated name from its number.</summary>
    public const char NameSeparator = '\x1e';

    private const int OldestVersion = 222;

    /// <summary>OpenVDB reserves 300 and above for layouts that older readers must refuse.</summary>
    private const int NewestVersion = 299;

    public static VdbFile Read(string path) => InvalidFileException.Guard(path, () =>
    {
        using ByteReader reader = FileContent.Open(path);
        reader.Skip(sizeof(long));
        int version = reader.Int32();
        if (version is < OldestVersion or > NewestVersion)
        {
            throw new InvalidDataException(
                $"it has OpenVDB file version {version}; {OldestVersion} to {NewestVersion} are read. "
                + "Save it again from Blender or Houdini.");
        }
        reader.Skip(8); // the library's version
        bool hasOffsets = reader.Byte() != 0;
        reader.Skip(36); // a UUID
        VdbMetadata about = VdbMetadata.Read(reader);
        string creator = about.IsEmberGens ? "EmberGen" : about.Text("creator") ?? "";

        var grids = new List<VdbGrid>();
        var byUniqueName = new Dictionary<string, VdbGrid>();
        for (int left = reader.Claim(reader.Int32(), 36, "grids"); left > 0; left--)
        {
            string uniqueName = reader.VdbString();
            grids.Add(ReadGrid(path, reader, uniqueName, hasOffsets, creator, byUniqueName));
            byUniqueName[uniqueName] = grids[^1];
        }
        return new VdbFile(version, grids);
    });

    private static VdbGrid ReadGrid(
        string path,
        ByteReader reader,
        string uniqueName,
        bool hasOffsets,
        string creator,
        Dictionary<string, VdbGrid> earlier)
    {
        string type = reader.VdbString(), parent = reader.VdbString();
        reader.Skip(8); // where the grid starts, which is here
        long leaves = reader.Int64(), end = reader.Int64();
        int compression = reader.Int32();
        VdbMetadata metadata = VdbMetadata.Read(reader);
        long transformStart = reader.Position;
        Affine? transform = VdbTransform.Read(reader);
        long treeStart = reader.Position;

        bool half = type.EndsWith(VdbEncoding.HalfSuffix, StringComparison.Ordinal);
        var encoding = new VdbEncoding(
            half ? type[..^VdbEncoding.HalfSuffix.Length] : type,
            metadata.Flag("is_saved_as_half_float") ?? half,
            compression);
        VdbStorage storage;
        if (parent.Length > 0)
        {
            storage = earlier.GetValueOrDefault(parent)?.Storage
                ?? throw new InvalidDataException("it is damaged: a grid is an instance of one that is missing.");
        }
        else
        {
            // A file written as a stream, as some exporters do, has no offsets: the tree must be walked.
            if (hasOffsets)
                reader.Skip(end - treeStart);
            else
                leaves = VdbTree.Skip(reader, encoding);
            storage = new VdbStorage(encoding, treeStart, leaves, reader.Position);
        }

        string name = metadata.Text("name") ?? uniqueName.Split(NameSeparator)[0];
        Int3? resolution = metadata.Index("file_base_resolution");
        return new VdbGrid(path, name, storage, metadata)
        {
            Creator = creator,
            Transform = transform,
            TransformBytes = (transformStart, treeStart),
            IsStaggered = metadata.Text("class") == "staggered",
            Resolution = resolution is { X: > 0, Y: > 0, Z: > 0 } size && size.IsWithin(1 << 16) ? size : null,
        };
    }
}

/// <summary>Where a tree and its leaves' values lie in the file. Instances share their parent's.</summary>
internal sealed record VdbStorage(VdbEncoding Encoding, long Start, long Leaves, long End);
