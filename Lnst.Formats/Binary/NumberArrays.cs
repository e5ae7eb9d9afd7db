namespace Lnst.Formats;

/// <summary>Conversions between the three kinds of array that readers produce: float[], int[] and long[].</summary>
internal static class NumberArrays
{
    public static float[] AsFloats(this Array values) => values switch
    {
        float[] floats => floats,
        int[] ints => Array.ConvertAll(ints, value => (float)value),
        long[] longs => Array.ConvertAll(longs, value => (float)value),
        _ => throw new InvalidDataException("it holds text where numbers belong."),
    };

    public static long[] AsLongs(this Array values) => values switch
    {
        long[] longs => longs,
        int[] ints => Array.ConvertAll(ints, value => (long)value),
        _ => Array.ConvertAll(values.AsFloats(), value => (long)value),
    };

    /// <summary>Floats if any part is, and otherwise longs.</summary>
    public static Array Concatenate(List<Array> parts) => parts.Exists(part => part is float[])
        ? parts.SelectMany(part => part.AsFloats()).ToArray()
        : parts.SelectMany(part => part.AsLongs()).ToArray();

    public static Double3 GetPoint(this float[] xyz, int index) =>
        new(xyz[3 * index], xyz[3 * index + 1], xyz[3 * index + 2]);

    public static void SetPoint(this float[] xyz, int index, Double3 point) =>
        (xyz[3 * index], xyz[3 * index + 1], xyz[3 * index + 2]) = ((float)point.X, (float)point.Y, (float)point.Z);

    /// <summary>Three floats for each point: a missing z becomes zero, and a fourth component is dropped.</summary>
    public static float[] AsPoints(this Array values, int components)
    {
        float[] from = values.AsFloats();
        if (components == 3)
            return from;
        float[] xyz = new float[Limits.CheckPoints(from.Length / components) * 3];
        for (int i = 0; i < xyz.Length / 3; i++)
            from.AsSpan(i * components, Math.Min(components, 3)).CopyTo(xyz.AsSpan(3 * i));
        return xyz;
    }
}
