namespace Lnst.Formats;

/// <summary>Finds the sequences of fluid files that a user's folder, file or pattern stands for.</summary>
internal static class FluidInput
{
    /// <summary>Where Blender, the paper's scenes and our own results keep their frames.</summary>
    private static readonly string[] Subfolders = ["data", "d", "density", "volumes", "particles"];

    private static readonly string[] Extensions = [".vdb", ".npz", ".npy", ".uni", ".bgeo", ".sc", ".vtk", ".lnstp"];

    public static string FullPath(string input) => string.IsNullOrWhiteSpace(input) || input.Contains('\0')
        ? throw new InvalidFileException("(no path)", "give a folder, one file of a sequence, or a pattern.")
        : Path.TrimEndingDirectorySeparator(Path.GetFullPath(input));

    /// <summary>At least one sequence. Of a folder's, only those of the wanted kind, if there are any.</summary>
    public static List<FileSequence> Sequences(
        string input, Predicate<FileSequence>? wanted = null, bool single = false)
    {
        string path = FullPath(input);
        RefuseForeign([path]);
        if (!Directory.Exists(path))
            return [single ? FileSequence.Alone(path) : FileSequence.Open(path)];
        if (single)
            throw new InvalidFileException(path, "a single file is asked for, but this is a folder.");

        List<FileSequence>? others = null;
        foreach (string folder in Subfolders.Select(name => Path.Combine(path, name)).Prepend(path))
        {
            List<FileSequence> found = In(folder), fitting = found.FindAll(wanted ?? (_ => true));
            if (fitting.Count > 0)
                return fitting;
            others ??= found.Count > 0 ? found : null;
        }

        // Reading a file of the other kind gives the most telling message.
        if (others is not null)
            return others[..1];
        RefuseForeign(Subfolders.Append("bakefiles").Select(name => Path.Combine(path, name)).Prepend(path)
            .SelectMany(FileSequence.In).OrderByDescending(one => one.Files.Count).Select(one => one.Files[0]));
        throw new InvalidFileException(
            path, "the folder holds no fluid cache (OpenVDB, NumPy, Mantaflow, bgeo, VTK or PLY files).");
    }

    /// <summary>A folder's sequences of fluid files, with those too damaged to tell but named like them.</summary>
    public static List<FileSequence> In(string folder) => FileSequence.In(folder).FindAll(sequence =>
        Format(sequence) switch
        {
            FileFormat.Image => false,
            FileFormat.Unknown => sequence.Stem != "config"
                && Extensions.Contains(Path.GetExtension(sequence.Pattern).ToLowerInvariant()),
            _ => true,
        });

    /// <summary>A few files from across the sequence, the last first: early frames are often empty.</summary>
    public static IEnumerable<string> Samples(FileSequence sequence) =>
        Enumerable.Range(0, 5).Select(i => sequence.Files[(sequence.Files.Count - 1) * (4 - i) / 4]).Distinct();

    public static FileFormat Format(FileSequence sequence) =>
        Samples(sequence).Select(FileIdentifier.TryIdentify).FirstOrDefault(format => format != FileFormat.Unknown);

    /// <summary>The sequence with the first of the names, else the only one, else the only animated one.</summary>
    public static FileSequence Pick(List<FileSequence> sequences, params string[] stems)
    {
        IEnumerable<List<FileSequence>> choices = stems
            .Select(stem => sequences.FindAll(one => one.Stem.Equals(stem, StringComparison.OrdinalIgnoreCase)))
            .Append(sequences)
            .Append(sequences.FindAll(one => one.Frames.Count > 1));
        if (choices.FirstOrDefault(choice => choice.Count == 1) is [var only])
            return only.Unambiguous();
        string list = string.Join(", ", sequences.Take(12).Select(one => Path.GetFileName(one.Pattern)));
        throw new InvalidFileException(
            sequences[0].Folder,
            $"the folder holds {sequences.Count} sequences: {list}. Give one of these, or any file of one.");
    }

    private static void RefuseForeign(IEnumerable<string> files)
    {
        if (files.FirstOrDefault(FileIdentifier.IsForeign) is { } foreign)
            FileIdentifier.Identify(foreign);
    }
}
