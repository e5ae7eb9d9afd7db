using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lnst.Nodes.Operators.Fused;

/// <summary>d (d - 1)^2 and its derivative, each in one pass over some voxels.</summary>
internal static unsafe class Crowding
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float Sum(float* density, int start, int end)
    {
        Vector<float> sums = Vector<float>.Zero;
        for (; start <= end - Vector<float>.Count; start += Vector<float>.Count)
        {
            Vector<float> d = Vector.Load(density + start), excess = d - Vector<float>.One;
            sums += d * excess * excess;
        }

        float sum = Vector.Sum(sums);
        for (; start < end; start++)
            sum += density[start] * (density[start] - 1) * (density[start] - 1);
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Slope(float* density, float weight, float* result, int start, int end)
    {
        for (; start <= end - Vector<float>.Count; start += Vector<float>.Count)
        {
            Vector<float> d = Vector.Load(density + start);
            ((d - Vector<float>.One) * (d * 3 - Vector<float>.One) * weight).Store(result + start);
        }

        for (; start < end; start++)
            result[start] = (density[start] - 1) * (3 * density[start] - 1) * weight;
    }
}
