namespace Lnst.Formats;

/// <summary>What a cache holds.</summary>
public enum FluidKind
{
    /// <summary>Grids of density, for <see cref="SmokeCache"/>.</summary>
    Smoke,

    /// <summary>Particles.</summary>
    Liquid,
}

/// <summary>Tells smoke from liquid by the headers of a few files.</summary>
public static class FluidProbe
{
    /// <summary>The kind of a folder, one file of a sequence, or a pattern. A folder with both is smoke.</summary>
    /// <exception cref="InvalidFileException">It is neither.</exception>
    public static FluidKind KindOf(string input)
    {
        List<FileSequence> sequences = FluidInput.Sequences(input);
        List<FluidKind?> kinds = sequences.ConvertAll(KindOf);
        if (kinds.Contains(FluidKind.Smoke))
            return FluidKind.Smoke;
        if (kinds.Contains(FluidKind.Liquid))
            return FluidKind.Liquid;

        string file = File.Exists(input) ? FluidInput.FullPath(input) : sequences[0].Files[0];
        if (FileContent.Identify(file) is FileFormat.Vdb or FileFormat.Npy or FileFormat.Npz or FileFormat.UniGrid)
            StoredGrid.List(file);
        throw new InvalidFileException(
            file, "it is damaged, or not a fluid cache (OpenVDB, NumPy, Mantaflow, bgeo, VTK or PLY).");
    }

    /// <summary>
    /// Whether a smoke cache has a flame that is not empty throughout. It reads the frames' headers, and flames until
    /// one has values.
    /// </summary>
    /// <exception cref="InvalidFileException">There is no such sequence.</exception>
    public static bool HasFlame(string input) => GridSearch.FirstFilled(
        SmokeFiles.Locate(input, new SmokeOptions(), []),
        grids => GridNames.ChooseFlame(grids) is { } name ? [name] : []) is not null;

    /// <summary>Null when no file that was tried can be read.</summary>
    internal static FluidKind? KindOf(FileSequence sequence) =>
        FluidInput.Samples(sequence).Select(KindOfFile).FirstOrDefault(kind => kind is not null);

    private static FluidKind? KindOfFile(string path)
    {
        try
        {
            return FileContent.Identify(path) switch
            {
                FileFormat.Unknown or FileFormat.Image => null,
                FileFormat.Vdb => IsLiquid(VdbFile.Read(path).Grids) ? FluidKind.Liquid : FluidKind.Smoke,
                FileFormat.Npy or FileFormat.Npz =>
                    NpyPoints.Positions(NpyArray.List(path)) is null ? FluidKind.Smoke : FluidKind.Liquid,
                FileFormat.UniGrid => IsLiquid(UniGrid.Open(path)) ? FluidKind.Liquid : FluidKind.Smoke,
                _ => FluidKind.Liquid,
            };
        }
        catch (InvalidFileException)
        {
            return null;
        }
    }

    private static bool IsLiquid(IReadOnlyList<VdbGrid> grids) =>
        grids.Any(grid => grid.HoldsPoints) && !grids.Any(grid => GridNames.IsDensity(grid.Name));

    /// <summary>A liquid's velocity and level sets lie beside its particles.</summary>
    private static bool IsLiquid(UniGrid grid) =>
        !GridNames.IsDensity(grid.Name) && Directory.EnumerateFiles(Path.GetDirectoryName(grid.Path)!, "pp_*").Any();
}
