using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Lnst.Nodes.Operators.Fused;

/// <summary>
/// A convolution of any window and stride. A few windows at a time are unfolded into the rows of a matrix, which stays
/// in the cache while the weights multiply it. Activations are [views,height,width,channels].
/// </summary>
internal sealed unsafe class Unfolding
{
    private const int Block = 8 * MatrixProducts.Rows;
    private const int Group = MatrixProducts.Columns;

    private readonly int outputs;
    private readonly int depth;
    private readonly Lazy<Tensor> forward;
    private readonly Lazy<Tensor> backward;

    /// <param name="kernel">[outputs,inputs,rows,columns], with a multiple of 64 outputs.</param>
    /// <param name="keep">Keeps a tensor alive for as long as this is used.</param>
    public Unfolding(Tensor kernel, Func<Tensor, Tensor> keep)
    {
        (outputs, depth) = ((int)kernel.shape[0], (int)(kernel.numel() / kernel.shape[0]));
        Tensor Taps() => kernel.permute(0, 2, 3, 1).reshape(outputs, depth);
        Tensor InGroups(Tensor matrix) => keep(matrix.reshape(matrix.shape[0], -1, Group).transpose(0, 1).contiguous());
        forward = new(() => InGroups(Taps().t()));
        backward = new(() => InGroups(F.pad(Taps(), [0, Padded - depth])));
    }

    private int Padded => (depth + Group - 1) / Group * Group;

    /// <summary>The convolution, plus a bias for each channel, and an addend unless that is null.</summary>
    public Tensor Apply(Tensor x, Windows windows, Tensor bias, Tensor? addend, bool rectify)
    {
        Tensor result = empty(windows.OutputShape(outputs), device: CPU);
        var pass = new Pass(windows, forward.Value.Pointer<float>(), x.contiguous().Pointer<float>())
        {
            Result = result.Pointer<float>(),
            Bias = bias.Pointer<float>(),
            Addend = addend.FloatsOrNull(),
            Least = rectify ? 0 : float.NegativeInfinity,
        };
        int count = windows.Count;
        Team.For((count + Block - 1) / Block, i => Convolve(pass, i * Block, Math.Min(Block, count - i * Block)));
        return result;
    }

    /// <summary>The gradient for the input, added to a sum unless that is null.</summary>
    public Tensor Adjoint(Tensor gradient, Windows windows, Tensor? sum)
    {
        Tensor result = empty(windows.InputShape, device: CPU);
        result = sum is null ? result.zero_() : result.copy_(sum);
        var pass = new Pass(windows, backward.Value.Pointer<float>(), gradient.contiguous().Pointer<float>())
        {
            Result = result.Pointer<float>(),
        };

        // The windows of a band of rows overlap only those of the bands beside it, so even and odd bands take turns.
        var (_, down, across, _) = windows;
        int band = across.Count * Math.Max(Math.Max(1, (down.Taps - 1) / down.Stride), Block / across.Count);
        int count = windows.Count, bands = (count + band - 1) / band;
        for (int turn = 0; turn < 2; turn++)
        {
            Team.For((bands + 1 - turn) / 2, i =>
                Return(pass, (2 * i + turn) * band, Math.Min(count, (2 * i + turn + 1) * band)));
        }

        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Move(float* from, float* to, int count, bool add)
    {
        int i = 0;
        for (; i <= count - 16; i += 16)
            (add ? Vector512.Load(from + i) + Vector512.Load(to + i) : Vector512.Load(from + i)).Store(to + i);
        for (; i <= count - 4; i += 4)
            (add ? Vector128.Load(from + i) + Vector128.Load(to + i) : Vector128.Load(from + i)).Store(to + i);
        for (; i < count; i++)
            to[i] = add ? from[i] + to[i] : from[i];
    }

    /// <summary>Copies windows into the rows of a matrix, or adds the rows back onto their windows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Exchange(in Windows windows, float* pixels, int first, int count, Matrix rows, bool back)
    {
        var (_, down, across, channels) = windows;
        var (x, y, view) = (first % across.Count, first / across.Count % down.Count, first / across.Count / down.Count);
        int line = across.Taps * channels;
        nint pitch = (nint)across.Length * channels;
        for (float* row = rows.Data; count-- > 0; row += rows.RowStep)
        {
            var ((top, firstY, endY), (left, firstX, endX)) = (down.Window(y), across.Window(x));
            if (!back && (endY - firstY < down.Taps || endX - firstX < across.Taps))
                new Span<float>(row, down.Taps * line).Clear();
            float* pixel = pixels + windows.At(view, top + firstY, left + firstX);
            float* taps = row + firstY * line + firstX * channels;
            for (int tap = firstY; tap < endY; tap++, pixel += pitch, taps += line)
                Move(back ? taps : pixel, back ? pixel : taps, (endX - firstX) * channels, back);
            if (++x == across.Count)
                (x, y, view) = y + 1 == down.Count ? (0, 0, view + 1) : (0, y + 1, view);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Convolve(Pass pass, int first, int count)
    {
        int rows = Math.Max(count, MatrixProducts.Rows);
        using var room = new Scratch(Block * (Group + depth));
        var (product, unfolded) = (new Matrix(room.Data, Group), new Matrix(room.Data + Block * Group, depth));
        Exchange(pass.Windows, pass.Source, first, count, unfolded, back: false);
        new Span<float>(unfolded.Data + count * depth, (rows - count) * depth).Clear();
        var least = Vector512.Create(pass.Least);
        for (int channel = 0; channel < outputs; channel += Group)
        {
            MatrixProducts.Multiply(
                unfolded, rows, depth, new Matrix(pass.Weights + (nint)channel * depth, Group), product);
            float* bias = pass.Bias + channel, addend = pass.Addend, result = pass.Result;
            for (int row = 0; row < count; row++)
            {
                nint at = (nint)(first + row) * outputs + channel;
                for (int i = 0; i < Group; i += Vector512<float>.Count)
                {
                    Vector512<float> sum = Vector512.Load(product.Data + row * Group + i) + Vector512.Load(bias + i);
                    if (addend is not null)
                        sum += Vector512.Load(addend + at + i);
                    Vector512.MaxNative(least, sum).Store(result + at + i);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Return(Pass pass, int start, int end)
    {
        using var room = new Scratch(Block * Padded + MatrixProducts.Rows * outputs);
        for (int first = start; first < end; first += Block)
        {
            int count = Math.Min(Block, end - first);
            float* gradients = pass.Source + (nint)first * outputs;
            if (count < MatrixProducts.Rows)
            {
                var enough = new Span<float>(room.Data + Block * Padded, MatrixProducts.Rows * outputs);
                enough.Clear();
                new Span<float>(gradients, count * outputs).CopyTo(enough);
                gradients = room.Data + Block * Padded;
            }

            for (int tap = 0; tap < depth; tap += Group)
            {
                MatrixProducts.Multiply(new Matrix(gradients, outputs), Math.Max(count, MatrixProducts.Rows), outputs,
                    new Matrix(pass.Weights + (nint)tap * outputs, Group), new Matrix(room.Data + tap, Padded));
            }

            Exchange(pass.Windows, pass.Result, first, count, new Matrix(room.Data, Padded), back: true);
        }
    }

    private sealed class Pass(Windows windows, float* weights, float* source)
    {
        public readonly Windows Windows = windows;
        public readonly float* Weights = weights;
        public readonly float* Source = source;
        public float* Result;
        public float* Bias;
        public float* Addend;
        public float Least;
    }
}
