using System.Text.RegularExpressions;

namespace Lnst.Formats;

/// <summary>The sequences that make up a smoke cache.</summary>
/// <param name="Density">The frames.</param>
/// <param name="Blender">The Blender cache that they are part of.</param>
/// <param name="Companions">Blender's other files for the same frames, whose grids are passed through.</param>
internal sealed partial record SmokeFiles(FileSequence Density, BlenderCache? Blender, List<FileSequence> Companions)
{
    public static SmokeFiles Locate(string input, SmokeOptions options, List<string> notes)
    {
        List<FileSequence> found =
            FluidInput.Sequences(input, one => SequenceProbe.KindOf(one) != FluidKind.Liquid, options.SingleFile);
        string[] stems = ["fluid_data", "fluid_noise", .. DensityNames.All];
        List<FileSequence> scalars = found.FindAll(one => !NamesVelocity(one));
        FileSequence density = FluidInput.Pick(
            scalars.Count > 0 ? scalars : found,
            options.DensityGrid.Length > 0 ? [options.DensityGrid, .. stems] : stems);
        if (BlenderCache.Around(density) is not { } blender)
            return new SmokeFiles(density, null, []);

        List<FileSequence> data = FluidInput.In(blender.DataFolder), noise = FluidInput.In(blender.NoiseFolder);
        FileSequence? fine = noise.Find(one => one.Stem == options.DensityGrid)
            ?? noise.Find(one => one.Stem is "fluid_noise" or "density_noise");
        if (fine is not null && density.Folder == blender.DataFolder && !options.SingleFile)
        {
            // The whole cache stands for what Blender renders, which is the noise.
            bool wanted = options.DensityGrid.Length > 0
                ? options.DensityGrid.EndsWith("_noise", StringComparison.Ordinal)
                : FluidInput.FullPath(input) == Path.GetDirectoryName(blender.DataFolder)
                    && !density.Frames.Except(fine.Frames).Any();
            density = wanted ? fine : density;
            notes.Add(wanted
                ? "Using the finer density of the noise cache. Give the data folder for the plain one."
                : "Using the plain density. Give the noise folder for the finer one.");
        }
        IEnumerable<FileSequence> companions = density.Folder == blender.NoiseFolder ? noise.Concat(data) : data;
        return new SmokeFiles(density, blender, [.. companions.Where(one => !one.Files.Contains(density.Files[0]))]);
    }

    /// <summary>The sequence that the user gave for velocity.</summary>
    public static FileSequence LocateVelocity(string input)
    {
        string path = FluidInput.FullPath(input), inner = Path.Combine(path, "v");
        List<FileSequence> found = FluidInput.Sequences(Directory.Exists(inner) ? inner : path);
        return FluidInput.Pick(found.Exists(NamesVelocity) ? found.FindAll(NamesVelocity) : found, "vel", "velocity");
    }

    /// <summary>The grids of a frame in Blender's other files.</summary>
    public IEnumerable<StoredGrid> CompanionGrids(int frame) => Companions.Select(companion => companion.Find(frame))
        .OfType<string>()
        .Where(path => FileIdentifier.Identify(path) is FileFormat.Vdb or FileFormat.UniGrid)
        .SelectMany(GridFile.List);

    /// <summary>Other sequences that may hold the velocity: named alike, with "vel" for "density".</summary>
    public IEnumerable<FileSequence> VelocityCandidates()
    {
        IEnumerable<string> stems = GridNames.Velocity.Select(word => DensityWord().Replace(Density.Stem, word));
        IEnumerable<FileSequence> beside = FileSequence.In(Density.Folder)
            .Where(one => one.Stem != Density.Stem && stems.Contains(one.Stem));
        string parent = Path.GetDirectoryName(Density.Folder) ?? "";
        IEnumerable<FileSequence> nextDoor = DensityNames.Contains(Path.GetFileName(Density.Folder))
            ? GridNames.Velocity.SelectMany(name => FluidInput.In(Path.Combine(parent, name)))
                .Where(one => one.Stem == Density.Stem || stems.Contains(one.Stem))
            : [];
        return Companions.Where(one => one.Stem is "fluid_data" or "vel").Concat(beside).Concat(nextDoor);
    }

    private static bool NamesVelocity(FileSequence sequence) =>
        sequence.Stem.Split('.', '_', '-').Any(word => word is "vel" or "velocity") || sequence.Stem == "v";

    [GeneratedRegex("(?<![a-z])(density|dens|den|smoke|fog|rho|marker|d)(?![a-z])")]
    private static partial Regex DensityWord();
}
