using System.Numerics;

namespace Lnst.Formats;

/// <summary>Triangles that share their vertices.</summary>
/// <param name="Positions">x, y, z interleaved, in the world.</param>
/// <param name="Velocities">Likewise, in world units per second.</param>
/// <param name="Triangles">Three vertices each, counted from 0, and anticlockwise from outside.</param>
public sealed record TriangleMesh(float[] Positions, float[] Velocities, int[] Triangles)
{
    /// <summary>The number of vertices.</summary>
    public int Count => Positions.Length / 3;

    /// <summary>x, y, z interleaved: the mean of the normals of each vertex's triangles, weighted by area.</summary>
    internal float[] Normals()
    {
        Vector3 At(int corner) => new(Positions.AsSpan(3 * Triangles[corner]));
        var sums = new Vector3[Count];
        for (int first = 0; first < Triangles.Length; first += 3)
        {
            Vector3 normal = Vector3.Cross(At(first + 1) - At(first), At(first + 2) - At(first));
            for (int corner = first; corner < first + 3; corner++)
                sums[Triangles[corner]] += normal;
        }

        float[] normals = new float[Positions.Length];
        for (int i = 0; i < sums.Length; i++)
            (sums[i].Length() is > 0 and var length ? sums[i] / length : Vector3.UnitZ).CopyTo(normals, 3 * i);
        return normals;
    }
}
