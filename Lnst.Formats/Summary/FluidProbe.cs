namespace Lnst.Formats;

/// <summary>Tells smoke from liquid by the headers of a few files.</summary>
public static class FluidProbe
{
    /// <summary>The kind of a folder, one file of a sequence, or a pattern. A folder with both is smoke.</summary>
    /// <exception cref="InvalidFileException">It is neither.</exception>
    public static FluidKind KindOf(string input)
    {
        List<FileSequence> sequences = FluidInput.Sequences(input);
        List<FluidKind?> kinds = sequences.ConvertAll(SequenceProbe.KindOf);
        if (kinds.Contains(FluidKind.Smoke))
            return FluidKind.Smoke;
        if (kinds.Contains(FluidKind.Liquid))
            return FluidKind.Liquid;

        string file = File.Exists(input) ? FluidInput.FullPath(input) : sequences[0].Files[0];
        if (FileIdentifier.Identify(file) is FileFormat.Vdb or FileFormat.Npy or FileFormat.Npz or FileFormat.UniGrid)
            GridFile.List(file);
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
}
