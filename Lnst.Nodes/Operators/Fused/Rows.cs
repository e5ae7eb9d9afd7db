using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Lnst.Nodes.Operators.Fused;

/// <summary>Arithmetic on runs of voxels. The result may be written over an argument.</summary>
internal static unsafe class Rows
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Multiply(float* a, float* b, float* result, int count)
    {
        int i = 0;
        for (; i <= count - Vector<float>.Count; i += Vector<float>.Count)
            (Vector.Load(a + i) * Vector.Load(b + i)).Store(result + i);
        for (; i < count; i++)
            result[i] = a[i] * b[i];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(float* a, float* b, bool rectify, float* result, int count)
    {
        float least = rectify ? 0 : float.NegativeInfinity;
        int i = 0;
        for (; i <= count - Vector<float>.Count; i += Vector<float>.Count)
            Vector.MaxNative(new Vector<float>(least), Vector.Load(a + i) + Vector.Load(b + i)).Store(result + i);
        for (; i < count; i++)
            result[i] = float.MaxNative(least, a[i] + b[i]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Raise(float* a, float lift, float* result, int count)
    {
        int i = 0;
        for (; i <= count - Vector<float>.Count; i += Vector<float>.Count)
            (Vector.Load(a + i) + new Vector<float>(lift)).Store(result + i);
        for (; i < count; i++)
            result[i] = a[i] + lift;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddWeighted(float* a, float weight, float* sum, int count)
    {
        int i = 0;
        for (; i <= count - Vector<float>.Count; i += Vector<float>.Count)
            (Vector.Load(sum + i) + Vector.Load(a + i) * weight).Store(sum + i);
        for (; i < count; i++)
            sum[i] += a[i] * weight;
    }

    /// <summary>Asks for a run that is soon needed, and too short for the processor to foresee.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Prefetch(float* run, int count)
    {
        for (nint line = (nint)run & ~63; Sse.IsSupported && count > 0 && line < (nint)(run + count); line += 64)
            Sse.Prefetch1((void*)line);
    }

    /// <summary>Keeps a value where the gate is positive, and clears it elsewhere.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Gate(float* a, float* gate, float* result, int count)
    {
        int i = 0;
        for (; i <= count - Vector<float>.Count; i += Vector<float>.Count)
        {
            Vector<float> open = Vector.GreaterThan<float>(Vector.Load(gate + i), Vector<float>.Zero);
            (Vector.Load(a + i) & open).Store(result + i);
        }

        for (; i < count; i++)
            result[i] = gate[i] > 0 ? a[i] : 0;
    }
}
