namespace Lnst.Formats;

/// <summary>Lists the grids of a file of any volume format.</summary>
internal static class GridFile
{
    public static IReadOnlyList<StoredGrid> List(string path) => FileIdentifier.Identify(path) switch
    {
        FileFormat.Vdb => VdbFile.Read(path).Grids,
        FileFormat.Npy or FileFormat.Npz => NpyGrid.In(path),
        FileFormat.UniGrid => [UniGrid.Open(path)],
        FileFormat.BinaryJsonGeo or FileFormat.TextJsonGeo or FileFormat.ClassicBgeo or FileFormat.ClassicGeo =>
            throw new InvalidFileException(
                path, "Houdini geometry is read as particles only. " + JsonGeometry.VolumeAdvice),
        FileFormat.Unknown => throw new InvalidFileException(
            path, "it is damaged, or not a volume in a known format (OpenVDB, NumPy, Mantaflow .uni)."),
        FileFormat.Image => throw new InvalidFileException(path, "it is an image, not a volume."),
        _ => throw new InvalidFileException(path, "it holds particles, not a volume. Use the liquid graph."),
    };
}
