using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lnst.Nodes.Surfaces;

/// <summary>
/// The triangles round the voxels that are above a level (Lorensen and Cline 1987). Two such voxels are joined only
/// where they share a face. The mesh is closed and manifold, since all is empty outside the box.
/// </summary>
internal sealed class MarchingCubes
{
    /// <summary>Keeps vertices off the voxels' centres, where several would coincide.</summary>
    private const float Clearance = 0.01f;

    /// <summary>
    /// For each set of inner corners, the triangles' edges. Bit a of a corner is its place on axis a, and an edge is
    /// 3 * its lower corner + its axis.
    /// </summary>
    private static readonly int[][] Cases = [.. Enumerable.Range(0, 256).Select(Triangulate)];

    /// <param name="field">[z,y,x] over the box.</param>
    /// <param name="box">The voxels.</param>
    /// <param name="level">Above 0.</param>
    public MarchingCubes(Tensor field, Box box, float level)
    {
        using var scope = NewDisposeScope();
        March(box.Recrop(field, box.Grow(1)).Download<float>(), box.Grow(1), level);
    }

    /// <summary>In voxels.</summary>
    public List<Vector3> Vertices { get; } = [];

    /// <summary>Three vertices each, anticlockwise from outside.</summary>
    public List<int> Triangles { get; } = [];

    /// <summary>The enclosed volume in voxels, by the divergence theorem.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Volume()
    {
        double sum = 0;
        for (int i = 0; i < Triangles.Count; i += 3)
        {
            var (a, b, c) = (Vertices[Triangles[i]], Vertices[Triangles[i + 1]], Vertices[Triangles[i + 2]]);
            sum += Vector3.Dot(a - Vertices[0], Vector3.Cross(b - a, c - a));
        }

        return sum / 6;
    }

    /// <summary>
    /// On each face of the cube, a segment cuts off each run of inner corners. Neighbouring cubes so agree on their
    /// face. The segments join into loops, and each loop becomes a fan.
    /// </summary>
    private static int[] Triangulate(int inner)
    {
        bool IsInner(int corner) => (inner >> corner & 1) == 1;
        static int Edge(int a, int b) => 3 * Math.Min(a, b) + BitOperations.Log2((uint)(a ^ b));
        var next = new SortedDictionary<int, int>();
        var faces = new List<int[]>();
        for (int face = 0; face < 6; face++)
        {
            var (axis, side) = (face / 2, face % 2);
            var (u, v) = (1 << (axis + 2 - side) % 3, 1 << (axis + 1 + side) % 3);
            int[] ring = [.. new[] { 0, u, u | v, v }.Select(corner => corner | side << axis)];
            int After(int i) => Edge(ring[i % 4], ring[(i + 1) % 4]);
            faces.Add([.. Enumerable.Range(0, 4).Select(After)]);
            foreach (int i in Enumerable.Range(0, 4).Where(i => !IsInner(ring[i]) && IsInner(ring[(i + 1) % 4])))
                next[After(i)] = After(Enumerable.Range(i + 1, 3).First(j => !IsInner(ring[(j + 1) % 4])));
        }

        var triangles = new List<int>();
        while (next.Count > 0)
        {
            var loop = new List<int>();
            for (int edge = next.Keys.First(); next.Remove(edge, out int following); edge = following)
                loop.Add(edge);
            int At(int i) => loop[i % loop.Count];

            // A diagonal within a face could be the neighbouring cube's too, and would then have four triangles.
            int apex = Enumerable.Range(0, loop.Count).First(i => Enumerable.Range(i + 2, loop.Count - 3)
                .All(j => !faces.Any(edges => edges.Contains(At(i)) && edges.Contains(At(j)))));
            for (int i = apex + 1; i < apex + loop.Count - 1; i++)
                triangles.AddRange([At(apex), At(i), At(i + 1)]);
        }

        return [.. triangles];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void March(ReadOnlySpan<float> field, Box box, float level)
    {
        var (width, height, depth) = box.Size;
        int[] strides = [1, width, width * height];
        int[] corners = [.. Enumerable.Range(0, 8).Select(i => (i & 1) + ((i >> 1 & 1) + (i >> 2) * height) * width)];
        var known = new Dictionary<long, int>();
        for (int row = 0; row < (depth - 1) * (height - 1); row++)
        {
            var (z, y) = Math.DivRem(row, height - 1);
            for (int x = 0, at = (z * height + y) * width, inner = 0; x < width - 1; x++, at++)
            {
                inner = inner >> 1 & 0b01010101;
                for (int corner = 1; corner < 8; corner += 2)
                    inner |= (field[at + corners[corner]] > level ? 1 : 0) << corner;
                foreach (int edge in Cases[inner])
                {
                    var (corner, axis) = Math.DivRem(edge, 3);
                    int from = at + corners[corner];
                    if (!known.TryGetValue(3L * from + axis, out int vertex))
                    {
                        var place = new Vector3(x + (corner & 1), y + (corner >> 1 & 1), z + (corner >> 2));
                        float part = (level - field[from]) / (field[from + strides[axis]] - field[from]);
                        place[axis] += Math.Clamp(part, Clearance, 1 - Clearance);
                        known[3L * from + axis] = vertex = Vertices.Count;
                        Vertices.Add(place + box.Min.ToVector() + new Vector3(0.5f));
                    }

                    Triangles.Add(vertex);
                }
            }
        }
    }
}
