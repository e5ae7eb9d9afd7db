using System.Numerics;

namespace Lnst.Nodes.Tests;

/// <summary>Measures triangles without any of the mesher's code.</summary>
internal static class Shells
{
    public static Vector3[] Points(float[] xyz) => [.. xyz.Chunk(3).Select(point => new Vector3(point))];

    public static (Vector3 Low, Vector3 High) Bounds(this TriangleMesh mesh) =>
        (Points(mesh.Positions).Aggregate(Vector3.Min), Points(mesh.Positions).Aggregate(Vector3.Max));

    /// <summary>Positive where the triangles face outwards.</summary>
    public static double Enclosed(this TriangleMesh mesh)
    {
        Vector3[] at = [.. Points(mesh.Positions).Select(point => point - new Vector3(mesh.Positions))];
        return mesh.Triangles.Chunk(3).Sum(t => (double)Vector3.Dot(at[t[0]], Vector3.Cross(at[t[1]], at[t[2]]))) / 6;
    }

    /// <summary>Asserts that each edge is run once in each direction, and counts the connected pieces.</summary>
    public static int CountClosed(IEnumerable<int> triangles)
    {
        (int From, int To)[] edges =
            [.. triangles.Chunk(3).SelectMany(t => new[] { (t[0], t[1]), (t[1], t[2]), (t[2], t[0]) })];
        Assert.Equal(edges.Length, edges.Distinct().Count());
        Assert.Empty(edges.Except(edges.Select(edge => (edge.To, edge.From))));

        ILookup<int, int> neighbours = edges.ToLookup(edge => edge.From, edge => edge.To);
        var (seen, pieces) = (new HashSet<int>(), 0);
        foreach (int seed in neighbours.Select(each => each.Key).Where(seen.Add))
        {
            for (var ahead = new Stack<int>([seed]); ahead.TryPop(out int vertex);)
                neighbours[vertex].Where(seen.Add).ToList().ForEach(ahead.Push);
            pieces++;
        }

        return pieces;
    }
}
