using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Lnst.Nodes.Operators.Fused;

/// <summary>
/// Small matrix products, [rows,depth] by [depth,64]. Six rows of the result stay in registers while they are summed.
/// </summary>
internal static unsafe class Products
{
    /// <summary>The number of rows is a multiple of this.</summary>
    public const int Rows = 6;

    public const int Columns = 64;

    /// <summary>Part of a row, in as many registers as six rows can each have.</summary>
    private interface IStrip<T>
        where T : struct, IStrip<T>
    {
        static abstract int Length { get; }

        static abstract T Load(float* from);

        void Add(float weight, in T other);

        void Store(float* to);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Multiply(float* left, int rows, int depth, float* right, float* result)
    {
        if (Vector512.IsHardwareAccelerated)
            Multiply<Wide>(left, rows, depth, right, result);
        else
            Multiply<Narrow>(left, rows, depth, right, result);
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static void Multiply<T>(float* left, int rows, nint depth, float* right, float* result)
        where T : struct, IStrip<T>
    {
        for (int column = 0; column < Columns; column += T.Length)
        {
            for (int row = 0; row < rows; row += Rows)
            {
                T a = default, b = default, c = default, d = default, e = default, f = default;
                float* upper = left + row * depth, lower = upper + 3 * depth, end = upper + depth;
                for (float* next = right + column; upper < end; upper++, lower++, next += Columns)
                {
                    T strip = T.Load(next);
                    a.Add(upper[0], strip);
                    b.Add(upper[depth], strip);
                    c.Add(upper[2 * depth], strip);
                    d.Add(lower[0], strip);
                    e.Add(lower[depth], strip);
                    f.Add(lower[2 * depth], strip);
                }

                float* to = result + row * Columns + column;
                a.Store(to);
                b.Store(to + Columns);
                c.Store(to + 2 * Columns);
                d.Store(to + 3 * Columns);
                e.Store(to + 4 * Columns);
                f.Store(to + 5 * Columns);
            }
        }
    }

    /// <summary>For 32 registers of 512 bits.</summary>
    private struct Wide : IStrip<Wide>
    {
        private Vector512<float> a, b, c, d;

        public static int Length => Columns;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Wide Load(float* from) => new()
        {
            a = Vector512.Load(from),
            b = Vector512.Load(from + 16),
            c = Vector512.Load(from + 32),
            d = Vector512.Load(from + 48),
        };

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(float weight, in Wide other)
        {
            var weights = Vector512.Create(weight);
            a = Vector512.MultiplyAddEstimate(weights, other.a, a);
            b = Vector512.MultiplyAddEstimate(weights, other.b, b);
            c = Vector512.MultiplyAddEstimate(weights, other.c, c);
            d = Vector512.MultiplyAddEstimate(weights, other.d, d);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Store(float* to)
        {
            a.Store(to);
            b.Store(to + 16);
            c.Store(to + 32);
            d.Store(to + 48);
        }
    }

    /// <summary>For 16 registers of any width.</summary>
    private struct Narrow : IStrip<Narrow>
    {
        private Vector<float> a, b;

        public static int Length => 2 * Vector<float>.Count;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Narrow Load(float* from) =>
            new() { a = Vector.Load(from), b = Vector.Load(from + Vector<float>.Count) };

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(float weight, in Narrow other)
        {
            var weights = new Vector<float>(weight);
            a = Vector.MultiplyAddEstimate(weights, other.a, a);
            b = Vector.MultiplyAddEstimate(weights, other.b, b);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Store(float* to)
        {
            a.Store(to);
            b.Store(to + Vector<float>.Count);
        }
    }
}
