namespace Lnst.Formats;

/// <summary>
/// Makes particles for the depths of a Blender liquid, which its <see cref="NarrowBand"/> leaves out.
/// </summary>
internal static class DeepLiquid
{
    /// <summary>Eighths of a voxel, by the bits of x, y and z. At a wall, all get a particle.</summary>
    private static readonly int[] AllOctants = [0, 1, 2, 3, 4, 5, 6, 7];

    /// <summary>Within, two keep the liquid solid, and are much quicker to stylize.</summary>
    private static readonly int[] InnerOctants = [0, 7];

    /// <summary>The file that holds the velocity grid of a file of particles. Whitewater has none.</summary>
    public static string? GridFileOf(string path)
    {
        string name = Path.GetFileName(path);
        return name.StartsWith("fluid_data", StringComparison.Ordinal) ? path
            : name.StartsWith("pp_", StringComparison.Ordinal)
                && Path.Combine(Path.GetDirectoryName(path)!, "vel" + name[2..]) is var uni && File.Exists(uni) ? uni
            : null;
    }

    /// <summary>
    /// Null where there are no such depths. The particles stand still, and each has a negative id that follows from its
    /// place, so a pattern on them lasts from frame to frame.
    /// </summary>
    /// <param name="path">The frame's file of particles.</param>
    /// <param name="config">Its config.</param>
    /// <param name="band">Its particles, in the world.</param>
    public static ParticleFrame? Fill(string path, BlenderConfig config, PointCloud band)
    {
        if (GridFileOf(path) is not { } file
            || GridFile.List(file).FirstOrDefault(grid => grid.Components == 3) is not { } velocity)
        {
            return null;
        }

        var domain = new Box(default, config.Extent.Size * config.Refinement(velocity));
        Affine toVoxels = config.VoxelsToWorld.Inverse();
        List<Int3> deep = NarrowBand.DeepVoxels(velocity.Read(domain), Enumerable.Range(0, band.Count)
            .Select(i => toVoxels.Point(band.Positions.GetPoint(i)))
            .Select(at => new Int3((int)Math.Floor(at.X), (int)Math.Floor(at.Y), (int)Math.Floor(at.Z))));
        var (positions, ids, inner) = (new List<float>(), new List<long>(), domain.Grow(-2));
        foreach (Int3 voxel in deep)
        {
            foreach (int octant in inner.Contains(voxel) ? InnerOctants : AllOctants)
            {
                Double3 offset = new Double3(octant & 1, octant >> 1 & 1, octant >> 2) * 0.5 + new Double3(0.25);
                Double3 at = config.VoxelsToWorld.Point(offset + new Double3(voxel.X, voxel.Y, voxel.Z));
                positions.AddRange((float)at.X, (float)at.Y, (float)at.Z);
                ids.Add(-1 - octant - 8L * domain.IndexOf(voxel.X, voxel.Y, voxel.Z));
            }
        }

        return ids is [] ? null : new ParticleFrame { Points = new PointCloud([.. positions], []), Ids = [.. ids] };
    }
}
