namespace Lnst.Formats;

/// <summary>A sequence of particle frames on disk. Every member is safe to call from several threads.</summary>
public sealed class ParticleCache
{
    private readonly FileSequence files;
    private readonly BlenderCache? blender;
    private readonly ParticleOptions options;

    private ParticleCache(string input, ParticleOptions options)
    {
        this.options = options;
        files = FluidInput.Pick(
            FluidInput.Sequences(input, HoldsParticles, options.SingleFile), "fluid_data", "pp", "ppSnd");
        FileFormat format = FluidInput.Format(files);
        blender = format is FileFormat.Vdb or FileFormat.UniParticles ? BlenderCache.Around(files) : null;
        Frames = [.. files.Frames];
        IEnumerable<string?> velocities =
            format == FileFormat.UniParticles ? files.Files.Select(UniParticles.VelocityFile) : [];
        IEnumerable<string?> grids = options.FindDepths ? files.Files.Select(DeepLiquid.GridFileOf) : [];
        Files = [.. files.Files.Union(velocities.Concat(grids).OfType<string>()), .. blender?.Files ?? []];

        ParticleFrame sample = ReadSample();
        FlatAxis = FindFlatAxis(sample.Points);
        bool blenders = format == FileFormat.UniParticles || ParticleNames.AreBlenders(sample.Points);
        var (detected, reason) = DetectUp(sample.Points, blenders);
        Up = options.Up == UpAxis.Auto ? detected : options.Up;
        Notes = [.. files.Notes(input, options.Hint), .. Describe(sample, blenders, reason)];
    }

    /// <summary>The frame numbers, rising.</summary>
    public IReadOnlyList<int> Frames { get; }

    /// <summary>Every file that may be read.</summary>
    public IReadOnlyList<string> Files { get; }

    /// <summary>The world axis that points up. Never Auto.</summary>
    public UpAxis Up { get; }

    /// <summary>For a 2D run stored in 3D, the axis (0, 1 or 2) along which it has no thickness.</summary>
    public int? FlatAxis { get; }

    /// <summary>What was detected or assumed, for the user.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>Finds the files, and reads one late frame to see what they hold.</summary>
    /// <param name="input">A folder, any one file of a sequence, or a pattern with ####, %04d or $F4.</param>
    /// <param name="options">What the files leave unsaid.</param>
    /// <exception cref="InvalidFileException">There is no such sequence, or it cannot be read.</exception>
    public static ParticleCache Open(string input, ParticleOptions options) => new(input, options);

    /// <summary>
    /// Throws now what <see cref="Read"/> would for a frame that is missing, empty, no particles or truncated.
    /// Most formats show a cut only when read to the end, so that is done for the files that are likely to have one.
    /// </summary>
    public void Check(int frame)
    {
        if (FileIdentifier.Identify(files[frame]) is FileFormat.Unknown or FileFormat.Image or FileFormat.UniGrid
            || MayBeCut(files.Frames.IndexOf(frame)))
        {
            PointFile.Read(files[frame]);
        }
    }

    /// <summary>Reads one frame, which may have no particles.</summary>
    /// <exception cref="InvalidFileException">The frame is missing or damaged.</exception>
    public ParticleFrame Read(int frame)
    {
        string path = files[frame];
        var warnings = new List<string>();
        PointCloud points = SplitAttributes.Join(PointFile.Read(path));
        BlenderConfig? config = blender?.Config(frame);
        (Affine Positions, Affine Velocity)? toWorld = config?.ParticlesToWorld(path);
        if (toWorld is not null)
            Transform(points.Positions, toWorld.Value.Positions);
        points = WithoutNonFinite(points, warnings);

        float[]? velocity = null;
        if (FindVelocity(path, points) is { } attribute)
        {
            velocity = [.. attribute.Values.AsPoints(attribute.Components)];
            if (toWorld is not null)
                Transform(velocity, toWorld.Value.Velocity);
            if (Voxels.ZeroNonFinite(velocity) is > 0 and int count)
                warnings.Add($"{count} NaN or infinite velocity values read as 0");
        }
        long[]? ids = UniqueIds(FindIds(path, points), warnings);
        return new ParticleFrame
        {
            Points = points,
            Ids = ids,
            Velocity = velocity,
            Warnings = warnings,
            Depths = options.FindDepths && config is not null ? DeepLiquid.Fill(path, config, points) : null,
        };
    }

    private static bool HoldsParticles(FileSequence sequence) =>
        FluidInput.Format(sequence) is not (FileFormat.UniGrid or FileFormat.UniParticleData)
        && SequenceProbe.KindOf(sequence) != FluidKind.Smoke;

    private static void Transform(float[] xyz, Affine map)
    {
        for (int i = 0; i < xyz.Length / 3; i++)
            xyz.SetPoint(i, map.Point(xyz.GetPoint(i)));
    }

    private static PointCloud WithoutNonFinite(PointCloud points, List<string> warnings)
    {
        if (Array.TrueForAll(points.Positions, float.IsFinite))
            return points;
        int[] kept = [.. Enumerable.Range(0, points.Count)
            .Where(i => double.IsFinite(points.Positions.GetPoint(i).Length))];
        warnings.Add($"{points.Count - kept.Length} particles with NaN or infinite positions left out");
        return points.Select(kept);
    }

    private static long[]? UniqueIds(PointAttribute? attribute, List<string> warnings)
    {
        if (attribute?.Values.AsLongs() is not { } ids)
            return null;
        long[] sorted = [.. ids];
        Array.Sort(sorted);
        for (int i = 1; i < sorted.Length; i++)
        {
            if (sorted[i] != sorted[i - 1])
                continue;
            warnings.Add($"the ids in '{attribute.Name}' repeat, so particles are matched by their motion");
            return null;
        }
        return ids;
    }

    private static int? FindFlatAxis(PointCloud points)
    {
        var (low, high) = points.Bounds();
        Double3 size = high - low;
        int[] flat = [.. Enumerable.Range(0, 3).Where(axis => size[axis] <= 1e-6 * size.Length)];
        return points.Count > 3 && flat is [var only] ? only : null;
    }

    private static PointAttribute? Find(
        string path, PointCloud points, string given, string[] usual, Predicate<int> fits)
    {
        PointAttribute? found = (given.Length > 0 ? [given] : usual).Select(points.Find)
            .FirstOrDefault(attribute => attribute is { Values: not string[] } && fits(attribute.Components));
        if (found is not null || given.Length == 0 || points.Count == 0)
            return found;
        string held = string.Join(", ", points.Attributes.Take(24).Select(one => $"'{one.Name}' ({one.Components})"));
        throw new InvalidFileException(
            path,
            $"it has no attribute '{given}' of the right size. "
            + (held.Length == 0 ? "It has none at all." : $"Its attributes, with their components, are {held}."));
    }

    /// <summary>The last file, where a solver or a copy would have stopped, and any at which the sizes dip.</summary>
    private bool MayBeCut(int index)
    {
        long Size(int at) => InvalidFileException.Guard(files.Files[index], () =>
        {
            var named = new FileInfo(files.Files[at]);
            return (named.LinkTarget is null ? named : named.ResolveLinkTarget(returnFinalTarget: true))
                is FileInfo { Exists: true } file ? file.Length : 0;
        });

        if (index == files.Files.Count - 1)
            return true;
        long size = Size(index), next = Size(index + 1);
        return index == 0 ? size < next : size < Size(index - 1) && size <= next;
    }

    private PointAttribute? FindIds(string path, PointCloud points) =>
        Find(path, points, options.IdAttribute, ParticleNames.Ids, components => components == 1);

    private PointAttribute? FindVelocity(string path, PointCloud points) =>
        Find(path, points, options.VelocityAttribute, ParticleNames.Velocity, components => components is 2 or 3);

    private ParticleFrame ReadSample()
    {
        InvalidFileException? failure = null;
        ParticleFrame? sample = null;
        foreach (string path in FluidInput.Samples(files))
        {
            try
            {
                sample = Read(files.Frames[files.Files.IndexOf(path)]);
                if (sample.Points.Count > 0)
                    break;
            }
            catch (InvalidFileException error)
            {
                failure ??= error;
            }
        }
        return sample ?? throw failure!;
    }

    private (UpAxis Up, string Reason) DetectUp(PointCloud points, bool blenders) =>
        FlatAxis is 1 or 2 ? (FlatAxis == 1 ? UpAxis.Z : UpAxis.Y, "the data is 2D.")
        : blenders ? (UpAxis.Z, "the files are Blender's.")
        : ParticleNames.AreDualSphysics(points) ? (UpAxis.Z, "the files are DualSPHysics's.")
        : (UpAxis.Y, $"assumed, as the files do not say. Use {options.Hint("up=z")} if the liquid lies on its side.");

    private IEnumerable<string> Describe(ParticleFrame sample, bool blenders, string whyUp)
    {
        string Offer(string parameter, string? name) =>
            name is null ? "" : $" Use {options.Hint($"{parameter}={name}")} if that is the attribute for it.";

        if (FlatAxis is { } axis)
            yield return $"The particles are 2D: they have no thickness along {"XYZ"[axis]}.";
        if (options.Up == UpAxis.Auto)
            yield return $"Up is {Up}: {whyUp}";
        if (blenders && blender is null)
            yield return BlenderCache.NoConfig;
        string? velocity = FindVelocity(files.Pattern, sample.Points)?.Name;
        yield return velocity is null
            ? "There is no velocity." + Offer("velocityAttribute", ParticleNames.PossibleVelocity(sample.Points))
            : $"Velocity is '{velocity}'.";
        yield return sample.Ids is not null
            ? $"Ids are '{FindIds(files.Pattern, sample.Points)!.Name}'."
            : "There are no usable ids, so particles are matched between frames by "
                + (velocity is null ? "order or position. Export ids or velocity for a surer match." : "their motion.")
                + Offer("idAttribute", ParticleNames.PossibleIds(sample.Points));
    }
}
