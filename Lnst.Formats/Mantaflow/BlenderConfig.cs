namespace Lnst.Formats;

/// <summary>One frame's config/config_NNNN.uni, which alone knows a Blender domain's place and time.</summary>
/// <param name="Extent">The voxels that the frame's arrays cover, which an adaptive domain changes.</param>
/// <param name="BaseResolution">The size of the whole domain.</param>
/// <param name="Shift">How many whole voxels an adaptive domain has moved while its smoke stayed.</param>
/// <param name="VoxelsToWorld">From a position in the frame's arrays, where voxel i spans i to i+1.</param>
/// <param name="Time">Solver time at the end of the frame.</param>
/// <param name="LastStep">The length of the frame's last substep.</param>
internal sealed record BlenderConfig(
    Box Extent, Int3 BaseResolution, Int3 Shift, Affine VoxelsToWorld, float Time, float LastStep)
{
    /// <summary>Solver time units in one simulated second.</summary>
    public const float TimePerSecond = 2.5f;

    private const int LargestSide = 1 << 16;

    public static BlenderConfig Read(string path) => InvalidFileException.Guard(path, () =>
    {
        using ByteReader reader = FileContent.Open(path);
        reader.Skip(4); // active_fields
        Int3 resolution = reader.Int3();
        reader.Skip(4); // dx
        float lastStep = reader.Single();
        Double3 low = reader.Single3(), high = reader.Single3();
        reader.Skip(12); // dp0
        Int3 shift = reader.Int3();
        reader.Skip(12); // obj_shift
        var objectToWorld = new Affine(Column(reader), Column(reader), Column(reader), Column(reader));
        Int3 baseResolution = reader.Int3(), first = reader.Int3();
        reader.Skip(24); // res_max, active_color
        float time = reader.Single();

        Affine voxelsToWorld = Affine.Translation(first)
            .Then(Affine.Scale((high - low) / baseResolution) with { Origin = low })
            .Then(objectToWorld);
        var voxels = new Box(first, resolution);
        bool sane = new[] { resolution, shift, baseResolution, first }.All(value => value.IsWithin(LargestSide));
        return sane && !voxels.IsEmpty && !new Box(default, baseResolution).IsEmpty && voxelsToWorld.IsInvertible
            ? new BlenderConfig(voxels, baseResolution, shift, voxelsToWorld, time, lastStep)
            : throw new InvalidDataException("it is damaged: it describes no domain. Bake the frame again.");
    });

    /// <summary>How many times finer than the simulation a grid is: more than 1 for noise.</summary>
    public int Refinement(StoredGrid grid) => Refinement(grid.Path, grid.Resolution);

    /// <summary>The maps to the world for a file of particles. Whitewater can have finer voxels, like noise.</summary>
    public (Affine Positions, Affine Velocity) ParticlesToWorld(string path)
    {
        VdbGrid? points = FileIdentifier.Identify(path) == FileFormat.Vdb ? VdbPoints.Find(path) : null;
        int factor = Refinement(path, points is null ? UniParticles.Resolution(path) : points.Resolution);
        Affine voxels = Affine.Scale(new Double3(1.0 / factor)).Then(VoxelsToWorld);

        // VDB points are the positions in voxels times the voxel size.
        return (
            points?.Transform?.Inverse().Then(voxels) ?? voxels,
            Affine.Scale(new Double3(TimePerSecond)).Then(voxels) with { Origin = default });
    }

    /// <summary>From a grid's own indices to the true centres of its voxels.</summary>
    public Affine IndexToWorld(StoredGrid grid) =>
        Affine.VoxelCentres(new Double3(1.0 / Refinement(grid))).Then(VoxelsToWorld);

    private int Refinement(string path, Int3? resolution)
    {
        Int3 size = resolution ?? Extent.Size;
        int factor = size.X / Extent.Size.X;
        return factor is >= 1 and <= 64 && size == Extent.Size * factor
            ? factor
            : throw new InvalidFileException(
                path,
                $"its grid has {size} voxels, but the cache's config folder says {Extent.Size}. "
                + "The frames come from different bakes: free the cache and bake again.");
    }

    private static Double3 Column(ByteReader reader)
    {
        Double3 column = reader.Single3();
        reader.Skip(4);
        return column;
    }
}
