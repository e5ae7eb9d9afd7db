using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace Lnst.Formats;

/// <summary>
/// Writes results back where their input was. With an upscale of n, the box and arrays are on a grid n times finer
/// that covers the same space: voxel i becomes voxels n*i to n*i+n-1. 2D data may stay one voxel thick.
/// </summary>
public static class SmokeWriter
{
    /// <summary>Writes the density as a fog volume, on the input file's indices and in its true place.</summary>
    /// <param name="path">The file, whose folder is created.</param>
    /// <param name="placement">The input frame's.</param>
    /// <param name="box">The voxels of the arrays, in the sequence's index space.</param>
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

    /// <summary>Writes the density and any number of other fields, each under its own name.</summary>
    /// <param name="path">The file, whose folder is created.</param>
    /// <param name="placement">The input frame's.</param>
    /// <param name="box">The voxels of the arrays, in the sequence's index space.</param>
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
        int upscale) => WriteVdb(path, placement, new Region(box), density, fields, options, upscale);

    /// <summary>Writes the density and any other fields, at a cost that follows the region's voxels.</summary>
    /// <param name="path">The file, whose folder is created.</param>
    /// <param name="placement">The input frame's.</param>
    /// <param name="region">The voxels of the arrays, in the sequence's index space.</param>
    /// <param name="density">[z,y,x] for one block after another. Zeros become inactive voxels.</param>
    /// <param name="fields">The grids that follow the density.</param>
    /// <param name="options">Precision and other grids.</param>
    /// <param name="upscale">How many times finer than the input's the grid is.</param>
    public static void WriteVdb(
        string path,
        Placement placement,
        Region region,
        ReadOnlySpan<float> density,
        IReadOnlyList<SmokeField> fields,
        VdbOptions options,
        int upscale)
    {
        Int3 factor = Factor(placement, region, density, upscale);
        foreach (SmokeField field in fields.Where(field => field.Values.Length != region.Count))
            ArgumentOutOfRangeException.ThrowIfNotEqual(field.Values.Length, 3 * region.Count, field.Name);
        var (transform, cells) = OnFileIndices(placement, region, factor);
        string name = options.DensityName ?? placement.DensityNames.Result;
        List<CopiedGrid> others = [.. options.OtherGrids ? placement.OtherGrids : []];
        Strays strays = placement.Strays;

        using var file = PendingFile.CreatingFolder(path);
        using (var writer = new VdbWriter(file.Stream, Identify(cells, density, fields, strays)))
        {
            var metadata = VdbMetadata.ForGrid(name, "fog volume");
            if (placement.Resolution is { } resolution)
                metadata.Set("file_base_resolution", Times(resolution, factor));
            if (placement.Up != UpAxis.Auto)
                metadata.Set(VdbGrid.UpKey, placement.Up.ToString());
            writer.Add(metadata, transform, cells, density, options.Half, Repeated(strays.Density));
            foreach (SmokeField field in fields)
            {
                var described = VdbMetadata.ForGrid(field.Name, field.IsAmount ? "fog volume" : "unknown");
                ReadOnlySpan<float> values = field.IsAmount ? field.Values.Span : Masked(field.Values.Span, density);
                writer.Add(described, transform, cells, values, options.Half, Repeated(strays.Of(field)));
            }
            if (options.Velocity is { } velocity)
                AddVelocity(writer, placement, velocity, options.Half);
            if (!placement.IsForeign && !writer.Names.Contains(Blackbody.Name))
            {
                if (Blackbody.Flames.Contains(name))
                    Blackbody.Write(writer, transform, cells, density, options);
                else
                    AddBlackbody(writer, transform, cells, fields, others, options);
            }

            // What is written replaces the input's grids of its name, but for the density's own namesakes.
            HashSet<string> replaced = [.. writer.Names.Where(written => written != placement.DensityNames.Stored)];
            float frameLength = placement.FrameLength ?? options.VelocityScale ?? BlenderConfig.TimePerSecond / 24;
            foreach (CopiedGrid grid in others.Where(grid => !replaced.Overlaps([grid.Name, grid.Grid.Name])))
                grid.Write(writer, frameLength, options.Half);
        }
        file.Commit();

        IEnumerable<Voxel> Repeated(IEnumerable<Voxel> voxels) =>
            from voxel in voxels
            let fine = new Box(Times(voxel.Index - placement.FileOrigin, factor), factor)
            from i in Enumerable.Range(0, (int)fine.Count)
            select voxel with { Index = fine.CellAt(i) };
    }

    /// <summary>
    /// Writes the whole domain as the array "x", with the axes that the input's array had. The values are [z,y,x] over
    /// the box, or [3][z,y,x] for vectors.
    /// </summary>
    /// <exception cref="InvalidFileException">The domain is too large to be dense.</exception>
    public static void WriteNpz(
        string path, Placement placement, Box box, ReadOnlySpan<float> values, int upscale = 1) =>
        WriteNpz(path, placement, new Region(box), values, upscale);

    /// <summary>Writes the whole domain as the array "x", from a scalar or three components over a region.</summary>
    /// <exception cref="InvalidFileException">The domain is too large to be dense.</exception>
    public static void WriteNpz(
        string path, Placement placement, Region region, ReadOnlySpan<float> values, int upscale)
    {
        bool vectors = region.Count > 0 && values.Length == 3 * region.Count;
        Int3 factor = Factor(placement, region, vectors ? values[..(int)region.Count] : values, upscale);
        Box domain = InvalidFileException.Guard(
            path, () => new Box(Times(placement.Domain.Min, factor), Times(placement.Domain.Size, factor)));
        if (domain.Count > Limits.Cells)
            throw new InvalidFileException(path, $"a domain of {domain.Size} voxels is too large for npz. Export VDB.");

        int[] channel = placement.Shape is [.., 1] ? [1] : [];
        int[] all = [1, domain.Size.Z, domain.Size.Y, domain.Size.X];
        int rank = Math.Max((placement.Shape?.Count ?? 0) - channel.Length, domain.Size.Z == 1 ? 2 : 3);
        using var file = PendingFile.CreatingFolder(path);
        NpzWriter.Write(file.Stream, [.. all[^rank..], .. vectors ? [3] : channel], domain, region, values);
        file.Commit();
    }

    private static Int3 Factor(Placement placement, Region region, ReadOnlySpan<float> density, int upscale)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(upscale, 1);
        ArgumentOutOfRangeException.ThrowIfNotEqual(density.Length, region.Count, nameof(density));
        return new Int3(upscale, upscale, placement.Domain.Size.Z == 1 && region.Bounds.Size.Z <= 1 ? 1 : upscale);
    }

    private static (Affine Transform, Region Cells) OnFileIndices(Placement placement, Region region, Int3 factor) => (
        Affine.Refinement(factor).Then(Affine.Translation(placement.FileOrigin)).Then(placement.Transform),
        region.Shift(-Times(placement.FileOrigin, factor)));

    private static void AddVelocity(VdbWriter writer, Placement placement, SmokeVelocity velocity, bool half)
    {
        float[] planes = velocity.Values.ToArray();
        Region region = velocity.Region ?? new Region(velocity.Box);
        ArgumentOutOfRangeException.ThrowIfNotEqual(planes.Length, 3 * region.Count, nameof(velocity));
        Int3 factor = Factor(placement, region, planes.AsSpan(0, planes.Length / 3), velocity.Upscale);
        var (transform, cells) = OnFileIndices(placement, region, factor);
        WorldVelocity.Write(writer, transform, cells, planes, scale: 1, half);
    }

    /// <summary>From the flame that is in the file: a stylized one, or else a copied one.</summary>
    private static void AddBlackbody(
        VdbWriter writer, Affine transform, Region cells, IReadOnlyList<SmokeField> fields, List<CopiedGrid> others,
        VdbOptions options)
    {
        SmokeField? stylized = fields.FirstOrDefault(field => field.IsAmount && Blackbody.Flames.Contains(field.Name));
        CopiedGrid? copied = Blackbody.Flames
            .SelectMany(name => others.Where(other => other.Name == name && other.Grid.Components == 1))
            .FirstOrDefault();
        if (stylized is not null)
        {
            Blackbody.Write(writer, transform, cells, stylized.Values.Span, options);
        }
        else if (copied is not null)
        {
            using Patches stored = copied.Grid.ReadDensity();
            Voxels flame =
                InvalidFileException.Guard(copied.Grid.Path, () => stored.Over(Region.Round(stored.Occupied)));
            Blackbody.Write(writer, copied.Transform, flame.Region, flame.Values, options);
        }
    }

    private static Int3 Times(Int3 a, Int3 b) => checked(new(a.X * b.X, a.Y * b.Y, a.Z * b.Z));

    /// <summary>
    /// An identifier made from the content, which keeps the same result the same bytes. It hashes the checksums of
    /// short runs, since the checksum comes precompiled and the hash starts unoptimised.
    /// </summary>
    private static Guid Identify(
        Region cells, ReadOnlySpan<float> density, IEnumerable<SmokeField> fields, Strays strays)
    {
        const int Run = 1 << 14;
        using var sums = new MemoryStream();
        sums.Write(MemoryMarshal.AsBytes<Box>([.. cells.Blocks]));
        sums.Write(MemoryMarshal.AsBytes<Voxel>([.. strays.Density]));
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
}
