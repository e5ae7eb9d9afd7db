using System.Text.RegularExpressions;

namespace Lnst.Formats;

/// <summary>A Mantaflow grid. The file holds no name, so the grid is called as its file is.</summary>
internal sealed partial class UniGrid(string path, string name, int components, ScalarType type)
    : DenseGrid(path, name, components)
{
    private const string Magic = "MNT3";
    private const int MacGrid = 8;

    public override IReadOnlyList<int> Shape => Components == 1
        ? [Bounds.Size.Z, Bounds.Size.Y, Bounds.Size.X]
        : [Bounds.Size.Z, Bounds.Size.Y, Bounds.Size.X, Components];

    public static UniGrid Open(string path) => InvalidFileException.Guard(path, () =>
    {
        using Stream stream = FileContent.OpenForward(path, out long capacity);
        int[] header = UniHeader.Read(stream, Magic);
        var size = new Int3(header[0], header[1], header[2]);
        (int components, ScalarType type) = (Element: header[4], Bytes: header[5]) switch
        {
            (0, 4) => (1, ScalarType.Int32),
            (1, 4) => (1, ScalarType.Float),
            (1, 8) => (1, ScalarType.Double),
            (2, 12) => (3, ScalarType.Float),
            (2, 24) => (3, ScalarType.Double),
            _ => throw new InvalidDataException("its header is damaged: the type of its voxels is unknown."),
        };
        var box = new Box(default, size);
        if (box.IsEmpty || !size.IsWithin(Int3.Limit))
            throw new InvalidDataException($"its header is damaged: it claims a grid of {size} voxels.");
        Limits.CheckCount(box.Count, header[5], capacity, "voxels");
        string name = FrameSuffix().Replace(System.IO.Path.GetFileNameWithoutExtension(path), "");
        bool staggered = (header[3] & MacGrid) != 0;
        return new UniGrid(path, name, components, type) { Resolution = size, IsStaggered = staggered };
    });

    protected override void ReadSlices(SliceVisitor visit)
    {
        using Stream stream = FileContent.OpenForward(Path, out _);
        UniHeader.Read(stream, Magic);
        int length = checked(Bounds.Size.X * Bounds.Size.Y * Components);
        byte[] bytes = GC.AllocateUninitializedArray<byte>(checked(length * type.Size()));
        float[]? slice = null;
        for (int z = 0; z < Bounds.Size.Z; z++)
        {
            stream.ReadExactly(bytes);
            type.Convert(bytes, (slice ??= new float[length]).AsSpan());
            visit(z, slice);
        }

        // Reaching the end makes gzip verify its checksum.
        if (stream.ReadByte() >= 0)
            throw new InvalidDataException("it is damaged: it holds more voxels than its header says.");
    }

    [GeneratedRegex("[._]?-?[0-9]+$")]
    private static partial Regex FrameSuffix();
}
