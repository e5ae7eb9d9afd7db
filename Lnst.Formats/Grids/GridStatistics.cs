namespace Lnst.Formats;

/// <summary>The count, and the sum and range of each component, of the values added.</summary>
internal sealed class GridStatistics(int components)
{
    public long Count { get; private set; }

    public double[] Sum { get; } = new double[components];

    public double[] Min { get; } = [.. Enumerable.Repeat(double.PositiveInfinity, components)];

    public double[] Max { get; } = [.. Enumerable.Repeat(double.NegativeInfinity, components)];

    public void Add(ReadOnlySpan<float> value, long times)
    {
        Count += times;
        for (int i = 0; i < value.Length; i++)
        {
            Sum[i] += (double)value[i] * times;
            Min[i] = double.MinNumber(Min[i], value[i]);
            Max[i] = double.MaxNumber(Max[i], value[i]);
        }
    }
}
