using System.Text;

namespace Lnst.Formats;

/// <summary>Writes an OpenVDB file of version 224, one grid after another, to a stream that can seek.</summary>
internal sealed class VdbWriter : IDisposable
{
    private readonly BinaryWriter writer;
    private readonly long countPosition;
    private readonly List<string> names = [];

    public VdbWriter(Stream stream, Guid id)
    {
        writer = new BinaryWriter(stream, Encoding.UTF8, leaveOpen: true);
        writer.Write(VdbFile.Magic);
        writer.Write(224);
        writer.Write(10); // the library version whose layout this follows
        writer.Write(0);
        writer.Write(true); // has offsets
        writer.Write(Encoding.ASCII.GetBytes(id.ToString("D")));
        var metadata = new VdbMetadata();
        metadata.Set("creator", "Lnst");
        metadata.Write(writer);
        countPosition = Position;
        writer.Write(0);
    }

    /// <summary>The grids so far.</summary>
    public IReadOnlyList<string> Names => names;

    private long Position => writer.BaseStream.Position;

    /// <summary>Adds a scalar or vector grid from planar values. Voxels that are all zero stay inactive.</summary>
    /// <remarks>The strays are added to every component.</remarks>
    public void Add(
        VdbMetadata metadata, Affine transform, Region region, ReadOnlySpan<float> planes, bool half,
        IEnumerable<Voxel>? strays = null)
    {
        var tree = new VdbTreeWriter(region, planes, half, strays ?? []);
        metadata.Set(VdbGrid.BoundsKey, tree.Bounds);
        metadata.Set(VdbGrid.CountKey, tree.ActiveCount);
        if (tree.BoundsWithoutStrays != tree.Bounds)
        {
            metadata.Set(VdbGrid.BodyKey, tree.BoundsWithoutStrays);
            metadata.Set(VdbGrid.BodyCountKey, tree.ActiveCount);
        }
        metadata.Set("file_compression", "blosc + active values");

        long offsets = BeginGrid(tree.Encoding, metadata);
        VdbTransform.Write(writer, transform);
        tree.WriteTopology(writer);
        long leaves = Position;
        tree.WriteLeaves(writer, planes);
        EndGrid(offsets, leaves);
    }

    /// <summary>Copies a grid without decoding its values, under another transform if one is given.</summary>
    public void Copy(VdbGrid grid, Affine? transform)
    {
        VdbStorage storage = grid.Storage;
        VdbMetadata metadata = grid.Metadata.Clone();
        metadata.Set("name", grid.Name);
        using ByteReader reader = InvalidFileException.Guard(grid.Path, () => FileContent.Open(grid.Path));
        if (reader.Length < Math.Max(storage.End, grid.TransformBytes.End))
            throw new InvalidFileException(grid.Path, "it changed while it was being read.");

        long offsets = BeginGrid(storage.Encoding, metadata);
        reader.Position = grid.TransformBytes.Start;
        if (transform is { } replacement)
            VdbTransform.Write(writer, replacement);
        else
            reader.CopyTo(writer.BaseStream, grid.TransformBytes.End - reader.Position);
        long leaves = Position + storage.Leaves - storage.Start;
        reader.Position = storage.Start;
        reader.CopyTo(writer.BaseStream, storage.End - storage.Start);
        EndGrid(offsets, leaves);
    }

    public void Dispose() => writer.Dispose();

    private long BeginGrid(VdbEncoding encoding, VdbMetadata metadata)
    {
        string name = metadata.Text("name") ?? "";
        int repeats = names.Count(earlier => earlier == name);
        names.Add(name);
        writer.WriteVdbString(repeats == 0 && name.Length > 0 ? name : $"{name}{VdbFile.NameSeparator}{repeats}");
        writer.WriteVdbString(encoding.TreeType + (encoding.Half ? VdbEncoding.HalfSuffix : ""));
        writer.WriteVdbString(""); // not an instance
        long offsets = Position;
        writer.Write(stackalloc byte[3 * sizeof(long)]);
        writer.Write(encoding.Compression);
        metadata.Set("is_saved_as_half_float", encoding.Half);
        metadata.Write(writer);
        return offsets;
    }

    private void EndGrid(long offsets, long leaves)
    {
        long end = Position;
        writer.BaseStream.Position = offsets;
        writer.Write(offsets + 3 * sizeof(long));
        writer.Write(leaves);
        writer.Write(end);
        writer.BaseStream.Position = countPosition;
        writer.Write(names.Count);
        writer.BaseStream.Position = end;
    }
}
