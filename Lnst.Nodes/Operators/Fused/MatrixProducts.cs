using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Lnst.Nodes.Operators.Fused;

/// <summary>The memory of a matrix.</summary>
internal readonly unsafe struct Matrix(float* data, nint rowStep, nint columnStep = 1)
{
    public readonly float* Data = data;
    public readonly nint RowStep = rowStep;
    public readonly nint ColumnStep = columnStep;
}

/// <summary>
/// Small matrix products, [rows,depth] by [depth,64]. Six rows of the result stay in registers while they are summed.
/// </summary>
internal static unsafe class MatrixProducts
{
    /// <summary>The fewest rows. Multiples of it waste nothing.</summary>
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

    /// <summary>Only the left matrix may have a step between its columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Multiply(Matrix left, int rows, int depth, Matrix right, Matrix result)
    {
        if (Vector512.IsHardwareAccelerated)
            Multiply<Wide>(left, rows, depth, right, result);
        else
            Multiply<Narrow>(left, rows, depth, right, result);
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static void Multiply<T>(Matrix left, int rows, int depth, Matrix right, Matrix result)
        where T : struct, IStrip<T>
    {
        var (down, along, step) = (left.RowStep, left.ColumnStep, right.RowStep);
        for (int column = 0; column < Columns; column += T.Length)
        {
            for (int done = 0; done < rows; done += Rows)
            {
                // The last rows overlap the ones before, which come out the same again.
                int row = Math.Min(done, rows - Rows);
                T a = default, b = default, c = default, d = default, e = default, f = default;
                float* upper = left.Data + row * down, lower = upper + 3 * down, next = right.Data + column;
                for (float* end = next + depth * step; next < end; upper += along, lower += along, next += step)
                {
                    T strip = T.Load(next);
                    a.Add(upper[0], strip);
                    b.Add(upper[down], strip);
                    c.Add(upper[2 * down], strip);
                    d.Add(lower[0], strip);
                    e.Add(lower[down], strip);
                    f.Add(lower[2 * down], strip);
                }

                float* to = result.Data + row * result.RowStep + column;
                a.Store(to);
                b.Store(to + result.RowStep);
                c.Store(to + 2 * result.RowStep);
                d.Store(to + 3 * result.RowStep);
                e.Store(to + 4 * result.RowStep);
                f.Store(to + 5 * result.RowStep);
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
