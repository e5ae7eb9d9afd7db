using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;

namespace Lnst.Formats.Tests;

/// <summary>Makes small input files.</summary>
internal static class TestFiles
{
    public static readonly Box Cube = new(default, new Int3(12));

    public static string Sample(string name) => Repository.File("tests/Lnst.Formats.Tests/Samples/" + name);

    public static IEnumerable<Int3> Cells(Box box) =>
        from z in Enumerable.Range(box.Min.Z, box.Size.Z)
        from y in Enumerable.Range(box.Min.Y, box.Size.Y)
        from x in Enumerable.Range(box.Min.X, box.Size.X)
        select new Int3(x, y, z);

    public static float[] Fill(Box box, Func<Int3, double> value) => [.. Cells(box).Select(cell => (float)value(cell))];

    public static IEnumerable<Int3> Cells(Region region) => region.Blocks.SelectMany(Cells);

    /// <summary>A grid that has values only in some disjoint boxes, with a function for each component.</summary>
    public static Grid Sparse(string name, IEnumerable<Box> boxes, params Func<Int3, double>[] values)
    {
        var region = Region.Of([.. boxes]);
        float[] planes = [.. values.SelectMany(value => Cells(region).Select(cell => (float)value(cell)))];
        return new Grid(name, region.Bounds, planes) { Region = region };
    }

    /// <summary>The voxels of one component of a VDB's grid that are not zero, but for those in a box.</summary>
    public static Dictionary<Int3, float> Stored(string path, string name, int component = 0, Box except = default)
    {
        Voxels grid = GridFile.List(path).Single(each => each.Name == name).ReadAll();
        return grid.Region.Blocks.Index().Where(block => !except.Contains(block.Item))
            .SelectMany(block => Cells(block.Item).Zip(grid.Block(block.Index, component).ToArray()))
            .Where(each => each.Second != 0 && !except.Contains(each.First)).ToDictionary();
    }

    public static long Allocated(Action action)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        action();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }

    public static float At(this SmokeFrame frame, Int3 cell) =>
        frame.Density.Span[frame.Box.IndexOf(cell.X, cell.Y, cell.Z)];

    public static float VelocityAt(this SmokeFrame frame, Int3 cell, int axis) =>
        frame.Velocity!.Value.Span[axis * frame.Density.Length + frame.Box.IndexOf(cell.X, cell.Y, cell.Z)];

    public static double Mass(this SmokeFrame frame) => frame.Density.ToArray().Sum(value => (double)value);

    public static SmokeFrame ReadSmoke(string input, SmokeOptions? options = null)
    {
        var cache = SmokeCache.Open(input, options ?? new SmokeOptions());
        return cache.Read(cache.Frames[0]);
    }

    public static ParticleFrame ReadParticles(string input, ParticleOptions? options = null)
    {
        var cache = ParticleCache.Open(input, options ?? new ParticleOptions());
        return cache.Read(cache.Frames[0]);
    }

    /// <summary>The message with which an action refuses its input.</summary>
    public static string Refusal(Func<object?> read) => Assert.Throws<InvalidFileException>(read).Message;

    /// <summary>A grid of one value, which tells frames apart.</summary>
    public static Grid Constant(float value, string name = "density") => new(name, Cube, Fill(Cube, _ => value));

    public static string Vdb(string path, params Grid[] grids)
    {
        AtomicFile.Write(path, stream =>
        {
            using var writer = new VdbWriter(stream, Guid.Empty);
            foreach (Grid grid in grids)
            {
                var metadata = VdbMetadata.ForGrid(grid.Name, grid.Class);
                grid.Annotate?.Invoke(metadata);
                writer.Add(metadata, grid.Transform, grid.Region ?? new Region(grid.Box), grid.Planes, half: false);
            }
        });
        return path;
    }

    public static byte[] Npy(string shape, params float[] values)
    {
        byte[] header = Encoding.ASCII.GetBytes($"{{'descr': '<f4', 'fortran_order': False, 'shape': ({shape}), }}\n");
        return [0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0, .. header, .. MemoryMarshal.AsBytes(values.AsSpan())];
    }

    /// <summary>An array of strings, as NumPy stores them: padded to one length, in UTF-32.</summary>
    public static byte[] NpyText(params string[] texts)
    {
        int width = texts.Max(text => text.Length);
        byte[] header = Encoding.ASCII.GetBytes(
            $"{{'descr': '<U{width}', 'fortran_order': False, 'shape': ({texts.Length},), }}\n");
        byte[] letters = Encoding.UTF32.GetBytes(string.Concat(texts.Select(text => text.PadRight(width, '\0'))));
        return [0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0, .. header, .. letters];
    }

    public static byte[] Npz(params (string Key, byte[] Npy)[] arrays)
    {
        var memory = new MemoryStream();
        using (var archive = new ZipArchive(memory, ZipArchiveMode.Create))
        {
            foreach (var (key, npy) in arrays)
            {
                using Stream entry = archive.CreateEntry(key + ".npy", CompressionLevel.NoCompression).Open();
                entry.Write(npy);
            }
        }
        return memory.ToArray();
    }

    public static byte[] Gzip(byte[] bytes)
    {
        var memory = new MemoryStream();
        using (var gzip = new GZipStream(memory, CompressionLevel.Fastest))
            gzip.Write(bytes);
        return memory.ToArray();
    }

    public static string Save(this ScratchFolder folder, string name, byte[] bytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(folder[name])!);
        File.WriteAllBytes(folder[name], bytes);
        return folder[name];
    }

    public static string Save(this ScratchFolder folder, string name, string text) =>
        folder.Save(name, Encoding.UTF8.GetBytes(text));

    /// <summary>Copies a folder of the corpus, to be damaged.</summary>
    public static void CopyCorpus(this ScratchFolder folder, string name)
    {
        string source = Repository.Corpus(name);
        foreach (string file in Directory.EnumerateFiles(source, "*", SearchOption.AllDirectories))
            folder.Save(Path.GetRelativePath(source, file), File.ReadAllBytes(file));
    }
}

internal sealed record Grid(string Name, Box Box, float[] Planes)
{
    /// <summary>The voxels of the planes, where they are not the whole box.</summary>
    public Region? Region { get; init; }

    public Affine Transform { get; init; } = Affine.Identity;

    public string Class { get; init; } = "unknown";

    public Action<VdbMetadata>? Annotate { get; init; }
}
