using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lnst.Nodes.Operators.Fused;

/// <summary><see cref="TensorOperators.AdamStep"/> without a floor, in one pass.</summary>
internal static unsafe class AdamKernel
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Step(float* mean, float* square, float* gradient, float* step, int count, AdamRates rates)
    {
        var (momentum, memory, size, _) = rates;
        int i = 0;
        for (; i <= count - Vector<float>.Count; i += Vector<float>.Count)
        {
            Vector<float> g = Vector.Load(gradient + i);
            Vector<float> m = Vector.Load(mean + i) * momentum + g * (1 - momentum);
            Vector<float> s = Vector.Load(square + i) * memory + g * g * (1 - memory);
            m.Store(mean + i);
            s.Store(square + i);
            (m / (Vector.SquareRoot(s) + new Vector<float>(AdamRates.LeastRoot)) * size).Store(step + i);
        }

        for (; i < count; i++)
        {
            mean[i] = mean[i] * momentum + gradient[i] * (1 - momentum);
            square[i] = square[i] * memory + gradient[i] * gradient[i] * (1 - memory);
            step[i] = mean[i] / (MathF.Sqrt(square[i]) + AdamRates.LeastRoot) * size;
        }
    }
}
