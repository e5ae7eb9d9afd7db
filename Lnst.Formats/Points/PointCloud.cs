using System.Diagnostics.CodeAnalysis;

namespace Lnst.Formats;

/// <summary>Values that every point carries.</summary>
/// <param name="Name">As in the file.</param>
/// <param name="Components">Values for each point.</param>
/// <param name="Values">A float[], int[], long[] or string[], interleaved.</param>
[SuppressMessage("Naming", "CA1711", Justification = "It is what every 3D program calls them.")]
public sealed record PointAttribute(string Name, int Components, Array Values);

/// <summary>Points and what they carry.</summary>
/// <param name="Positions">x, y, z interleaved, in the world.</param>
/// <param name="Attributes">Everything but the positions.</param>
public sealed record PointCloud(float[] Positions, IReadOnlyList<PointAttribute> Attributes)
{
    /// <summary>The number of points.</summary>
    public int Count => Positions.Length / 3;

    /// <summary>The attribute of that name, preferring an exact match to one in another case.</summary>
    public PointAttribute? Find(string name) =>
        Attributes.FirstOrDefault(attribute => attribute.Name == name)
        ?? Attributes.FirstOrDefault(attribute => attribute.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>The points at the given indices, in that order, with their attributes.</summary>
    public PointCloud Select(int[] indices) => new(
        (float[])Gather(Positions, 3, indices),
        [.. Attributes.Select(a => a with { Values = Gather(a.Values, a.Components, indices) })]);

    /// <summary>The corners of the box around the points. NaN coordinates take no part.</summary>
    internal (Double3 Low, Double3 High) Bounds()
    {
        double[] low = [double.NaN, double.NaN, double.NaN], high = [.. low];
        for (int i = 0; i < Positions.Length; i++)
        {
            low[i % 3] = double.MinNumber(low[i % 3], Positions[i]);
            high[i % 3] = double.MaxNumber(high[i % 3], Positions[i]);
        }
        return (new(low[0], low[1], low[2]), new(high[0], high[1], high[2]));
    }

    private static Array Gather(Array values, int components, int[] indices)
    {
        var result = Array.CreateInstanceFromArrayType(values.GetType(), indices.Length * components);
        for (int i = 0; i < indices.Length; i++)
            Array.Copy(values, indices[i] * components, result, i * components, components);
        return result;
    }
}
