namespace Lnst.Formats;

/// <summary>The folder of a Blender fluid cache, with config/ beside data/ and perhaps noise/ or particles/.</summary>
internal sealed class BlenderCache(string root, FileSequence configs)
{
    public const string NoConfig =
        "Blender's config folder is not beside the frames' folder, so the domain's position is unknown.";

    public string DataFolder => Path.Combine(root, "data");

    public string NoiseFolder => Path.Combine(root, "noise");

    public IEnumerable<string> Files => configs.Files;

    /// <summary>The cache whose own subfolder holds a sequence, if it has its config files.</summary>
    public static BlenderCache? Around(FileSequence sequence)
    {
        // A folder of results kept inside a cache is already in its true place.
        if (Path.GetFileName(sequence.Folder).ToLowerInvariant() is not ("data" or "noise" or "particles"))
            return null;
        string root = Path.GetDirectoryName(sequence.Folder)!;
        FileSequence? configs = FileSequence.In(Path.Combine(root, "config")).Find(found => found.Stem == "config");
        return configs is null ? null : new BlenderCache(root, configs);
    }

    /// <summary>The frame's config, or the nearest frame's if it has none.</summary>
    public BlenderConfig Config(int frame) => BlenderConfig.Read(
        configs.Find(frame) ?? configs[configs.Frames.MinBy(other => Math.Abs((long)other - frame))]);

    /// <summary>The solver time from a frame to the next, which turns stored velocity into voxels per frame.</summary>
    public float? FrameLength(int frame)
    {
        if (TryConfig(frame) is not { } config)
            return null;
        IEnumerable<int> neighbours = configs.Frames.Where(other => other != frame)
            .OrderBy(other => Math.Abs(other - (frame + 0.25)))
            .Take(4);
        foreach (int other in neighbours)
        {
            if ((TryConfig(other)?.Time - config.Time) / (other - frame) is > 0 and < float.MaxValue and var length)
                return length;
        }

        // A lone frame. Time counts from the bake's first frame, usually 1; a frame is never shorter than its substep.
        float mean = frame > 0 ? config.Time / frame : 0;
        float guess = mean > 0.99f * config.LastStep ? mean : config.LastStep;
        return guess is > 0 and < float.MaxValue ? guess : null;
    }

    private BlenderConfig? TryConfig(int frame)
    {
        try
        {
            return configs.Find(frame) is { } path ? BlenderConfig.Read(path) : null;
        }
        catch (InvalidFileException)
        {
            // Reading that frame reports it; its neighbours should not fail with it.
            return null;
        }
    }
}
