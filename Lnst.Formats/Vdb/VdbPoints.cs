using System.Runtime.InteropServices;

namespace Lnst.Formats;

/// <summary>
/// The leaves of a point grid. They are stored in passes over all leaves: sizes, attribute headers, each attribute's
/// page sizes, the number of points up to each voxel, then each attribute's values.
/// </summary>
internal static class VdbPoints
{
    public const string ValueType = "ptdataidx32";

    /// <summary>A file's first grid of points.</summary>
    public static VdbGrid? Find(string path) => VdbFile.Read(path).Grids.FirstOrDefault(grid => grid.HoldsPoints);

    public static PointCloud Read(VdbGrid grid) => InvalidFileException.Guard(grid.Path, () =>
    {
        Affine transform = grid.Transform ?? throw new InvalidDataException("its points lie in a frustum grid.");
        return grid.WithTree((tree, reader) => Read(reader, tree, transform));
    });

    public static PointCloud Read(ByteReader reader, VdbTree tree, Affine indexToWorld)
    {
        reader.Skip(2); // the number of passes
        if (tree.Leaves.Count == 0)
            return new PointCloud([], []);
        reader.Skip(2L * tree.Leaves.Count);
        List<VdbPointAttribute> attributes = ReadHeaders(reader, tree.Leaves.Count);
        attributes.ForEach(attribute => attribute.ReadPageSizes(reader));
        int[][] ends = [.. tree.Leaves.Select(_ => ReadVoxelEnds(reader))];
        int[] counts = [.. ends.Select(leaf => leaf[^1])];
        Limits.CheckPoints(counts.Sum(count => (long)count));

        // A point whose attributes are all uniform takes no room, but no real cache is a thousandth of its points.
        reader.Claim(counts.Sum() / 1024, 1, "thousand points");
        List<PointAttribute> values =
            [.. attributes.Select(attribute => attribute.ReadValues(reader, counts)).OfType<PointAttribute>()];
        if (values.Find(attribute => attribute.Name == "P") is not { Components: 3, Values: float[] positions })
            throw new InvalidDataException("its point grid has no positions.");

        int point = 0;
        for (int leaf = 0; leaf < ends.Length; leaf++)
        {
            for (int slot = 0, first = point; slot < VdbTree.LeafSlots; slot++)
            {
                Double3 centre = tree.Leaves[leaf].Origin + NodeMask.Position(slot, 3);
                for (; point < first + ends[leaf][slot]; point++)
                    positions.SetPoint(point, indexToWorld.Point(centre + positions.GetPoint(point)));
            }
        }
        return new PointCloud(positions, values.FindAll(attribute => attribute.Name != "P"));
    }

    private static List<VdbPointAttribute> ReadHeaders(ByteReader reader, int leaves)
    {
        const int SharedDescriptor = 1, HasExtra = 2;
        List<VdbPointAttribute> attributes = [];
        bool shared = false;
        for (int leaf = 0; leaf < leaves; leaf++)
        {
            if (!shared)
            {
                int flags = reader.Byte();
                List<VdbPointAttribute> own = ReadDescriptor(reader);
                if (leaf == 0)
                    attributes = own;
                else if (!own.Select(a => a.Signature).SequenceEqual(attributes.Select(a => a.Signature)))
                    throw new InvalidDataException("its points do not all have the same attributes.");
                if ((flags & HasExtra) != 0)
                    reader.Skip(reader.Int64());
                shared = (flags & SharedDescriptor) != 0;
            }
            attributes.ForEach(attribute => attribute.ReadLeafHeader(reader));
        }
        return attributes;
    }

    private static List<VdbPointAttribute> ReadDescriptor(ByteReader reader)
    {
        var types = new (string Value, string Codec)[reader.Claim(reader.Int64(), 20, "point attributes")];
        for (int i = 0; i < types.Length; i++)
            types[i] = (reader.VdbString(), reader.VdbString());
        Dictionary<long, string> names = ReadNames(reader, types.Length);
        ReadNames(reader, reader.Claim(reader.Int64(), 12, "point groups"));
        VdbMetadata strings = VdbMetadata.Read(reader);
        return [.. types.Select((type, i) => names.TryGetValue(i, out string? name)
            ? new VdbPointAttribute(name, type.Value, type.Codec, strings)
            : throw new InvalidDataException("it is damaged: a point attribute has no name."))];
    }

    private static Dictionary<long, string> ReadNames(ByteReader reader, int count)
    {
        var names = new Dictionary<long, string>();
        for (int i = 0; i < count; i++)
        {
            string name = reader.VdbString();
            names[reader.Int64()] = name;
        }
        return names;
    }

    private static int[] ReadVoxelEnds(ByteReader reader)
    {
        reader.Skip(VdbTree.LeafSlots / 8);
        int[] ends = new int[VdbTree.LeafSlots];
        Span<byte> bytes = MemoryMarshal.AsBytes(ends.AsSpan());
        int size = reader.UInt16();
        if (size == ushort.MaxValue)
            reader.Take(bytes.Length).CopyTo(bytes);
        else
            Blosc.Decompress(reader.Take(size), bytes);
        for (int slot = 0; slot < ends.Length; slot++)
        {
            if (ends[slot] < (slot == 0 ? 0 : ends[slot - 1]))
                throw new InvalidDataException("it is damaged: a voxel claims a negative number of points.");
        }
        return ends;
    }
}
