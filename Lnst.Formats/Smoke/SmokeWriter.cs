using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace Lnst.Formats;

/// <summary>How to write a VDB file.</summary>
public sealed record VdbOptions
{
    /// <summary>Whether to store 16-bit floats, for files of about half the size.</summary>
    public bool Half { get; init; }

    /// <summary>Whether to copy the input's other grids, such as velocity and temperature.</summary>
    public bool OtherGrids { get; init; } = true;

    /// <summary>The name of the grid that holds the colour, or a scalar in its place.</summary>
    public string ColourName { get; init; } = "Cd";
}

/// <summary>
/// Writes results back where their input was. With an upscale of n, the box and arrays are on a grid n times finer
/// that covers the same space: cell i becomes cells n*i to n*i+n-1. 2D data may stay one cell thick.
/// </summary>
public static class SmokeWriter
{
    /// <summary>Writes the fog volume "density", on the input file's indices and in its true place.</summary>
    /// <param name="path">The file, whose folder is created.</param>
    /// <param name="placement">The input frame's.</param>
    /// <param name="box">The cells of the arrays, in the sequence's index space.</param>
    /// <param name="density">[z,y,x]. Zeros become inactive voxels.</param>
    /// <param name="options">Precision and other grids.</param>
    /// <param name="colour">[3][z,y,x], or [z,y,x] for a scalar, written where there is density; or empty.</param>
    /// <param name="upscale">How many times finer than the input's the grid is.</param>
    public static void WriteVdb(
        string path,
        Placement placement,
        Box box,
        ReadOnlySpan<float> density,
        VdbOptions options,
        ReadOnlySpan<float> colour = default,
        int upscale = 1)
    {
        SmokeField[] fields = colour.IsEmpty ? [] : [new(options.ColourName, colour.ToArray(), IsAmount: false)];
        WriteVdb(path, placement, box, density, fields, options, upscale);
    }

    /// <summary>Writes the fog volume "density" and any number of other fields, each under its own name.</summary>
    /// <param name="path">The file, whose folder is created.</param>
    /// <param name="placement">The input frame's.</param>
    /// <param name="box">The cells of the arrays, in the sequence's index space.</param>
    /// <param name="density">[z,y,x]. Zeros become inactive voxels.</param>
    /// <param name="fields">The grids that follow the density.</param>
    /// <param name="options">Precision and other grids.</param>
    /// <param name="upscale">How many times finer than the input's the grid is.</param>
    public static void WriteVdb(
        string path,
        Placement placement,
        Box box,
        ReadOnlySpan<float> density,
        IReadOnlyList<SmokeField> fields,
        VdbOptions options,
        int upscale)
    {
        Int3 factor = Factor(placement, box, density, upscale);
        foreach (SmokeField field in fields.Where(field => field.Values.Length != box.Count))
            ArgumentOutOfRangeException.ThrowIfNotEqual(field.Values.Length, 3 * box.Count, field.Name);
        Affine transform = Affine.Refinement(factor)
            .Then(Affine.Translation(placement.FileOrigin))
            .Then(placement.Transform);
        Box cells = box.Shift(-Times(placement.FileOrigin, factor));

        using var file = new PendingFile(path);
        using (var writer = new VdbWriter(file.Stream, Identify(cells, density, fields)))
        {
            VdbMetadata metadata = Describe("density", "fog volume");
            if (placement.Resolution is { } resolution)
                metadata.Set("file_base_resolution", Times(resolution, factor));
            writer.Add(metadata, transform, cells, density, options.Half);
            foreach (SmokeField field in fields)
            {
                VdbMetadata described = Describe(field.Name, field.IsAmount ? "fog volume" : "unknown");
                ReadOnlySpan<float> values = field.IsAmount ? field.Values.Span : Masked(field.Values.Span, density);
                writer.Add(described, transform, cells, values, options.Half);
            }
            foreach (var (grid, place) in options.OtherGrids ? placement.OtherGrids : [])
            {
                if (!fields.Any(field => field.Name == grid.Name || field.Name == CopiedName(grid)))
                    PassThrough(writer, grid, place, options.Half);
            }
        }
        file.Commit();
    }

    /// <summary>
    /// Writes the whole domain as the array "x", with the axes that the input's array had. The values are [z,y,x] over
    /// the box, or [3][z,y,x] for vectors.
    /// </summary>
    /// <exception cref="InvalidFileException">The domain is too large to be dense.</exception>
    public static void WriteNpz(string path, Placement placement, Box box, ReadOnlySpan<float> values, int upscale = 1)
    {
        bool vectors = !box.IsEmpty && values.Length == 3 * box.Count;
        Int3 factor = Factor(placement, box, vectors ? values[..(int)box.Count] : values, upscale);
        Box domain = InvalidFileException.Guard(
            path, () => new Box(Times(placement.Domain.Min, factor), Times(placement.Domain.Size, factor)));
        if (domain.Count > Limits.Cells)
            throw new InvalidFileException(path, $"a domain of {domain.Size} cells is too large for npz. Export VDB.");

        int[] channel = placement.Shape is [.., 1] ? [1] : [];
        int[] all = [1, domain.Size.Z, domain.Size.Y, domain.Size.X];
        int rank = Math.Max((placement.Shape?.Count ?? 0) - channel.Length, domain.Size.Z == 1 ? 2 : 3);
        using var file = new PendingFile(path);
        NpzWriter.Write(file.Stream, [.. all[^rank..], .. vectors ? [3] : channel], domain, box, values);
        file.Commit();
    }

    private static Int3 Factor(Placement placement, Box box, ReadOnlySpan<float> density, int upscale)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(upscale, 1);
        ArgumentOutOfRangeException.ThrowIfNotEqual(density.Length, box.Count, nameof(density));
        return new Int3(upscale, upscale, placement.Domain.Size.Z == 1 && box.Size.Z <= 1 ? 1 : upscale);
    }

    private static Int3 Times(Int3 a, Int3 b) => checked(new(a.X * b.X, a.Y * b.Y, a.Z * b.Z));

    /// <summary>
    /// An identifier made from the content, which keeps the same result the same bytes. It hashes the checksums of
    /// short runs, since the checksum comes precompiled and the hash starts unoptimised.
    /// </summary>
    private static Guid Identify(Box cells, ReadOnlySpan<float> density, IEnumerable<SmokeField> fields)
    {
        const int Run = 1 << 14;
        using var sums = new MemoryStream();
        sums.Write(MemoryMarshal.AsBytes(new ReadOnlySpan<Box>(in cells)));
        void Add(ReadOnlySpan<float> values)
        {
            for (; !values.IsEmpty; values = values[Math.Min(Run, values.Length)..])
                sums.Write(Crc32.Hash(MemoryMarshal.AsBytes(values[..Math.Min(Run, values.Length)])));
        }

        Add(density);
        foreach (SmokeField field in fields)
            Add(field.Values.Span);
        return new Guid(XxHash128.Hash(sums.ToArray()));
    }

    private static VdbMetadata Describe(string name, string gridClass)
    {
        var metadata = new VdbMetadata();
        metadata.Set("name", name);
        metadata.Set("class", gridClass);
        return metadata;
    }

    private static float[] Masked(ReadOnlySpan<float> colour, ReadOnlySpan<float> density)
    {
        float[] masked = colour.ToArray();
        for (int i = 0; i < masked.Length; i++)
        {
            if (density[i % density.Length] == 0)
                masked[i] = 0;
        }
        return masked;
    }

    /// <summary>Blender's .uni fields get the names in its VDB caches, which its shaders look for.</summary>
    private static string CopiedName(StoredGrid grid) => grid switch
    {
        not VdbGrid and { Name: "vel" } => "velocity",
        not VdbGrid and { Name: "heat" } => "temperature",
        _ => grid.Name,
    };

    private static void PassThrough(VdbWriter writer, StoredGrid grid, Affine? place, bool half)
    {
        if (grid is VdbGrid sparse)
        {
            writer.Copy(sparse, place);
            return;
        }

        string gridClass = grid.Components == 1 ? "fog volume" : grid.IsStaggered ? "staggered" : "unknown";
        VdbMetadata metadata = Describe(CopiedName(grid), gridClass);
        metadata.Set("file_base_resolution", grid.Bounds.Size);
        writer.Add(metadata, place ?? Affine.Identity, grid.Bounds, grid.Read(grid.Bounds).Values, half);
    }
}
