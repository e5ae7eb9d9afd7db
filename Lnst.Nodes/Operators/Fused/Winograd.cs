using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector512<float>;

namespace Lnst.Nodes.Operators.Fused;

/// <summary>
/// A 3x3 convolution that keeps the size, by Winograd's F(4x4, 3x3) (Lavin and Gray 2016): a tile of 4x4 outputs is
/// A'[(G k G') * (B' d B)]A, which takes 36 products where the plain sum takes 144. libtorch has no such kernel for
/// the CPU. Activations are [views,height,width,channels].
/// </summary>
internal sealed unsafe class Winograd
{
    /// <summary>Both channel counts are multiples of this.</summary>
    public const int Channels = MatrixProducts.Columns;

    private const int Points = 36;

    private readonly float* weights;
    private readonly int inputs;
    private readonly int outputs;

    /// <param name="kernel">[outputs,inputs,3,3].</param>
    /// <param name="keep">Keeps a tensor alive for as long as this is used.</param>
    public Winograd(Tensor kernel, Func<Tensor, Tensor> keep)
    {
        (outputs, inputs) = ((int)kernel.shape[0], (int)kernel.shape[1]);
        using var scope = NewDisposeScope();
        Tensor g = Layout.Upload<float>([6, 0, 0, -4, -4, -4, -4, 4, -4, 1, 2, 4, 1, -2, 4, 0, 0, 24], CPU, 6, 3) / 24;
        Tensor taps = kernel.reshape(-1, Channels, inputs, 9).permute(0, 3, 2, 1).reshape(-1, 9, inputs * Channels);
        weights = keep(kron(g, g).matmul(taps).contiguous()).Pointer<float>();
    }

    /// <summary>
    /// The convolution, plus a bias for each channel and an addend, and cleared where a gate is not positive.
    /// </summary>
    public Tensor Apply(Tensor x, Tensor? bias, Tensor? addend, bool rectify, Tensor? gate = null)
    {
        Tensor result = empty([.. x.shape[..3], outputs], device: CPU);
        var pass = new Pass((int)x.shape[1], (int)x.shape[2], rectify)
        {
            Input = x.contiguous().Pointer<float>(),
            Bias = bias.FloatsOrNull(),
            Addend = addend.FloatsOrNull(),
            Gate = gate.FloatsOrNull(),
            Output = result.Pointer<float>(),
        };

        // With few channels a block's tiles fit the cache. With many, more tiles share each reading of the weights.
        int tiles = (int)x.shape[0] * pass.Down * pass.Across, groups = outputs / Channels;
        int most = MatrixProducts.Rows * (inputs <= Channels ? 3 : 7), blocks = (tiles + most - 1) / most;
        int size =
            ((tiles + blocks - 1) / blocks + MatrixProducts.Rows - 1) / MatrixProducts.Rows * MatrixProducts.Rows;
        blocks = (tiles + size - 1) / size;

        // Threads that share a block each transform it, so it is shared only when there are too few to go round.
        int shares = Math.Clamp((3 * Team.Threads - 3) / blocks + 1, 1, groups);
        Team.For(blocks * shares, task =>
        {
            var (first, share) = (task / shares * size, task % shares);
            Run(pass, first, Math.Min(size, tiles - first), groups * share / shares, groups * (share + 1) / shares);
        });
        return result;
    }

    /// <summary>Multiplies six vectors by B'.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Spread(Lanes a, Lanes b, Lanes c, Lanes d, Lanes e, Lanes f, float* to, nint step)
    {
        Lanes two = Vector512.Create(2f), four = Vector512.Create(4f);
        Lanes even = e - four * c, odd = d - four * b, near = e - c, wide = two * (d - b);
        (four * (a - c) + near).Store(to);
        (even + odd).Store(to + step);
        (even - odd).Store(to + 2 * step);
        (near + wide).Store(to + 3 * step);
        (near - wide).Store(to + 4 * step);
        (f - d - two * wide).Store(to + 5 * step);
    }

    /// <summary>Multiplies six vectors by A', giving four.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Collect(float* from, nint fromStep, float* to, nint step)
    {
        Lanes b = Vector512.Load(from + fromStep), c = Vector512.Load(from + 2 * fromStep);
        Lanes d = Vector512.Load(from + 3 * fromStep), e = Vector512.Load(from + 4 * fromStep);
        Lanes nearSum = b + c, nearGap = b - c, wideSum = d + e, wideGap = d - e;
        (Vector512.Load(from) + nearSum + wideSum).Store(to);
        (nearGap + Vector512.Create(2f) * wideGap).Store(to + step);
        (nearSum + Vector512.Create(4f) * wideSum).Store(to + 2 * step);
        (nearGap + Vector512.Create(8f) * wideGap + Vector512.Load(from + 5 * fromStep)).Store(to + 3 * step);
    }

    /// <summary>Computes some groups of output channels for a block of tiles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run(Pass pass, int first, int count, int firstGroup, int endGroup)
    {
        // The planes are [tile,channel]. An extra vector keeps them from falling on the same sets of the cache.
        int rows = (count + MatrixProducts.Rows - 1) / MatrixProducts.Rows * MatrixProducts.Rows;
        nint inPlane = rows * inputs + Lanes.Count, outPlane = rows * Channels + Lanes.Count;
        using var room = new Scratch(Points * (inPlane + outPlane) + inputs);
        float* spread = room.Data, products = spread + Points * inPlane, nothing = products + Points * outPlane;
        new Span<float>(nothing, inputs).Clear();
        for (int tile = 0; tile < rows; tile++)
            Read(pass, first + Math.Min(tile, count - 1), nothing, spread + tile * inputs, inPlane);
        for (int group = firstGroup; group < endGroup; group++)
        {
            for (int point = 0; point < Points; point++)
            {
                var kernel = new Matrix(weights + (nint)(group * Points + point) * inputs * Channels, Channels);
                var product = new Matrix(products + point * outPlane, Channels);
                MatrixProducts.Multiply(new Matrix(spread + point * inPlane, inputs), rows, inputs, kernel, product);
            }

            for (int tile = 0; tile < count; tile++)
                Write(pass, first + tile, group * Channels, products + tile * Channels, outPlane);
        }
    }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void Read(Pass pass, int tile, float* nothing, float* to, nint plane)
    {
        const int N = 16;
        var (view, top, left) = pass.Corner(tile);
        float** pixels = stackalloc float*[Points];
        for (int point = 0; point < Points; point++)
        {
            var (y, x) = (top + point / 6 - 1, left + point % 6 - 1);
            pixels[point] = pass.Holds(y, x) ? pass.Input + pass.Pixel(view, y, x) * inputs : nothing;
        }

        float* room = stackalloc float[(Points + 1) * N], half = (float*)((nint)room + 63 & ~63);
        for (nint channel = 0; channel < inputs; channel += N)
        {
            for (int y = 0; y < 6; y++)
            {
                float** row = pixels + 6 * y;
                Spread(Vector512.Load(row[0] + channel), Vector512.Load(row[1] + channel),
                    Vector512.Load(row[2] + channel), Vector512.Load(row[3] + channel),
                    Vector512.Load(row[4] + channel), Vector512.Load(row[5] + channel), half + y * N, 6 * N);
            }

            for (int x = 0; x < 6; x++)
            {
                float* column = half + 6 * N * x;
                Spread(Vector512.Load(column), Vector512.Load(column + N), Vector512.Load(column + 2 * N),
                    Vector512.Load(column + 3 * N), Vector512.Load(column + 4 * N), Vector512.Load(column + 5 * N),
                    to + x * plane + channel, 6 * plane);
            }
        }
    }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void Write(Pass pass, int tile, int firstChannel, float* from, nint plane)
    {
        const int N = 16;
        var (view, top, left) = pass.Corner(tile);
        var (rows, columns) = (Math.Min(4, pass.Height - top), Math.Min(4, pass.Width - left));
        Lanes least = Vector512.Create(pass.Rectify ? 0 : float.NegativeInfinity);
        float* addend = pass.Addend, gate = pass.Gate, output = pass.Output;
        float* room = stackalloc float[(24 + 4 + 1) * N], half = (float*)((nint)room + 63 & ~63), row = half + 24 * N;
        for (int channel = 0; channel < Channels; channel += N)
        {
            for (int x = 0; x < 6; x++)
                Collect(from + x * plane + channel, 6 * plane, half + x * N, 6 * N);
            Lanes bias = pass.Bias is null ? Lanes.Zero : Vector512.Load(pass.Bias + firstChannel + channel);
            for (int y = 0; y < rows; y++)
            {
                Collect(half + 6 * N * y, N, row, N);
                nint at = pass.Pixel(view, top + y, left) * outputs + firstChannel + channel;
                for (int x = 0; x < columns; x++, at += outputs)
                {
                    Lanes sum = Vector512.Load(row + x * N) + bias;
                    if (addend is not null)
                        sum += Vector512.Load(addend + at);
                    if (gate is not null)
                        sum &= Vector512.GreaterThan(Vector512.Load(gate + at), Lanes.Zero);
                    Vector512.MaxNative(least, sum).Store(output + at);
                }
            }
        }
    }

    private sealed class Pass(int height, int width, bool rectify)
    {
        public readonly int Height = height;
        public readonly int Width = width;
        public readonly bool Rectify = rectify;
        public float* Input;
        public float* Bias;
        public float* Addend;
        public float* Gate;
        public float* Output;

        public int Down => (Height + 3) / 4;

        public int Across => (Width + 3) / 4;

        public (int View, int Top, int Left) Corner(int tile) =>
            (tile / Across / Down, tile / Across % Down * 4, tile % Across * 4);

        public bool Holds(int y, int x) => (uint)y < (uint)Height && (uint)x < (uint)Width;

        public nint Pixel(int view, int y, int x) => ((nint)view * Height + y) * Width + x;
    }
}
