namespace Lnst.Formats;

/// <summary>
/// Blender keeps a liquid's particles only in a band along its surface and round obstacles (Ferstl et al. 2016), and
/// its usual cache has no level set. The deep liquid is found from the velocity grid, which is free of divergence only
/// in liquid: it is a body of such voxels that the band and the domain's walls enclose.
/// </summary>
internal sealed class NarrowBand
{
    /// <summary>The outermost voxels are the wall, and with fractional obstacles it reaches into the next.</summary>
    private const int Wall = 2;

    /// <summary>Twice the pressure solver's accuracy, and more than a half float's relative rounding.</summary>
    private const float Tolerance = 0.002f;

    /// <summary>Faces open to the air, for each one on the band. Air that moves evenly has about one.</summary>
    private const float MostOpen = 0.25f;

    /// <summary>A smaller body is a gap between particles, which no surface would show.</summary>
    private const int FewestVoxels = 27;

    private readonly Box domain;
    private readonly Kind[] kinds;
    private readonly int[] steps;
    private readonly int[] sides;

    /// <param name="velocity">Staggered, over the whole domain.</param>
    /// <param name="occupied">The voxels that hold particles.</param>
    private NarrowBand(Voxels velocity, IEnumerable<Int3> occupied)
    {
        domain = velocity.Box;
        kinds = new Kind[domain.Count];
        steps = [1, domain.Size.X, domain.Size.X * domain.Size.Y];
        sides = [.. steps, .. steps.Select(step => -step)];
        foreach (Int3 voxel in VoxelsOf(domain.Grow(-Wall)))
            kinds[IndexOf(voxel)] = IsIncompressible(velocity, IndexOf(voxel)) ? Kind.Unsettled : Kind.Air;
        foreach (Int3 voxel in occupied.Where(domain.Contains))
            kinds[IndexOf(voxel)] = Kind.Band;
    }

    private enum Kind : byte
    {
        Wall,
        Air,
        Band,
        Unsettled,
        Visited,
        Deep,

        /// <summary>A voxel of the band that touches a deep one.</summary>
        Rim,
    }

    /// <summary>
    /// The voxels that are liquid but hold no particle, and those of the band beside them, where it thins out.
    /// </summary>
    public static List<Int3> DeepVoxels(Voxels velocity, IEnumerable<Int3> occupied)
    {
        if (velocity.Box.Grow(-Wall) is not { IsEmpty: false } inner)
            return [];
        var band = new NarrowBand(velocity, occupied);
        for (int at = 0; at < band.kinds.Length; at++)
        {
            if (band.kinds[at] == Kind.Unsettled)
                band.Settle(at);
        }

        // A voxel beside the wall is deep if the one within it is.
        Int3 Within(Int3 voxel) => Int3.Max(inner.Min, Int3.Min(voxel, inner.Max - new Int3(1)));
        return [.. VoxelsOf(inner.Grow(1)).Where(voxel =>
            band.kinds[band.IndexOf(Within(voxel))] is Kind.Deep or Kind.Rim)];
    }

    private static IEnumerable<Int3> VoxelsOf(Box box)
    {
        for (int z = box.Min.Z; z < box.Max.Z; z++)
        {
            for (int y = box.Min.Y; y < box.Max.Y; y++)
            {
                for (int x = box.Min.X; x < box.Max.X; x++)
                    yield return new Int3(x, y, z);
            }
        }
    }

    private int IndexOf(Int3 voxel) => domain.IndexOf(voxel.X, voxel.Y, voxel.Z);

    /// <summary>Far from the liquid the velocity is exactly 0, which it never is within.</summary>
    private bool IsIncompressible(Voxels velocity, int at)
    {
        var (divergence, speed) = (0f, 0f);
        for (int axis = 0; axis < 3; axis++)
        {
            ReadOnlySpan<float> faces = velocity.Plane(axis);
            divergence += faces[at + steps[axis]] - faces[at];
            speed += MathF.Abs(faces[at + steps[axis]]) + MathF.Abs(faces[at]);
        }

        return speed > 0 && MathF.Abs(divergence) <= Tolerance * (1 + speed);
    }

    /// <summary>Floods the body that a voxel is in, and makes it deep if it is enclosed.</summary>
    private void Settle(int start)
    {
        List<int> body = [start];
        kinds[start] = Kind.Visited;
        var (open, closed) = (0L, 0L);
        for (int next = 0; next < body.Count; next++)
        {
            foreach (int side in sides)
            {
                int beside = body[next] + side;
                open += kinds[beside] == Kind.Air ? 1 : 0;
                closed += kinds[beside] is Kind.Band or Kind.Rim ? 1 : 0;
                if (kinds[beside] == Kind.Unsettled)
                {
                    kinds[beside] = Kind.Visited;
                    body.Add(beside);
                }
            }
        }

        if (body.Count < FewestVoxels || open >= MostOpen * closed)
            return;
        foreach (int at in body)
        {
            kinds[at] = Kind.Deep;
            foreach (int side in sides)
                kinds[at + side] = kinds[at + side] == Kind.Band ? Kind.Rim : kinds[at + side];
        }
    }
}
