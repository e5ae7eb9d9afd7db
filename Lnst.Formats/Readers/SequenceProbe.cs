namespace Lnst.Formats;

/// <summary>Tells whether one sequence is smoke or liquid, by the headers of a few files.</summary>
internal static class SequenceProbe
{
    /// <summary>Null when no file that was tried can be read.</summary>
    public static FluidKind? KindOf(FileSequence sequence) =>
        FluidInput.Samples(sequence).Select(KindOfFile).FirstOrDefault(kind => kind is not null);

    private static FluidKind? KindOfFile(string path)
    {
        try
        {
            return FileIdentifier.Identify(path) switch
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
        grids.Any(grid => grid.HoldsPoints) && !grids.Any(grid => DensityNames.Contains(grid.Name));

    /// <summary>A liquid's velocity and level sets lie beside its particles.</summary>
    private static bool IsLiquid(UniGrid grid) =>
        !DensityNames.Contains(grid.Name) && Directory.EnumerateFiles(Path.GetDirectoryName(grid.Path)!, "pp_*").Any();
}
