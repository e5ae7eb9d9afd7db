namespace Lnst.Formats;

/// <summary>Mantaflow's particles, in voxels: pp_NNNN.uni, with their velocity in pVel_NNNN.uni beside it.</summary>
internal static class UniParticles
{
    private const int Deleted = 1 << 10;

    public static string? VelocityFile(string path)
    {
        string name = Path.GetFileName(path);
        return name.StartsWith("pp", StringComparison.Ordinal)
            && Path.Combine(Path.GetDirectoryName(path)!, "pVel" + name[2..]) is var file && File.Exists(file)
                ? file
                : null;
    }

    /// <summary>The size of the grid that the positions are in.</summary>
    public static Int3 Resolution(string path) => InvalidFileException.Guard(path, () =>
    {
        using Stream stream = FileContent.OpenForward(path, out _);
        int[] header = UniHeader.Read(stream, "PB02");
        return new Int3(header[1], header[2], header[3]);
    });

    public static PointCloud Read(string path)
    {
        Array[] columns = ReadTable(path, "PB02", [(ScalarType.Float, 3), (ScalarType.Int32, 1)]);
        int[] flags = (int[])columns[1];
        List<PointAttribute> attributes = [new("flag", 1, flags)];
        if (VelocityFile(path) is { } file)
        {
            Array velocity =
                InvalidFileException.Guard(file, () => ReadTable(file, "PD01", [(ScalarType.Float, 3)])[0]);
            if (velocity.Length != columns[0].Length)
                throw new InvalidFileException(file, $"it does not have {flags.Length} values, as the pp file has.");
            attributes.Add(new("velocity", 3, velocity));
        }
        int[] living = [.. Enumerable.Range(0, flags.Length).Where(i => (flags[i] & Deleted) == 0)];
        return new PointCloud((float[])columns[0], attributes).Select(living);
    }

    private static Array[] ReadTable(string path, string magic, (ScalarType Type, int Width)[] columns)
    {
        using ByteReader reader = FileContent.Open(path);
        int[] header = UniHeader.Parse(reader.Take(UniHeader.Size), magic);
        return header[5] == columns.Sum(column => 4 * column.Width)
            ? PointRecords.ReadBinary(reader, Limits.CheckPoints(header[0]), columns)
            : throw new InvalidDataException($"its particles have {header[5]} bytes each, which Blender's never do.");
    }
}
