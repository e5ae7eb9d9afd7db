using Lnst.Nodes.Networks;
using Lnst.Nodes.Operators;

namespace Lnst.Nodes;

/// <summary>Compares a device's operators with the tensor operators on the CPU, on the same seeded data.</summary>
internal static class Checkup
{
    /// <summary>Differences up to this are rounding, in full precision.</summary>
    public const float Tolerance = 0.01f;

    /// <summary>For each operator, its difference from the reference relative to the reference's size.</summary>
    public static IReadOnlyList<(string Operator, float Difference)> Run(Compute compute)
    {
        using IDisposable tensors = compute.Enter();
        using var values = new SharedScope();
        var reference = Compute.Create("cpu", threads: 0, Kernels.Tensor);
        return InFullPrecision(() => Compare(Results(compute), Results(reference)));
    }

    /// <summary>
    /// Recent NVIDIA cards convolve in TF32, with 10 bits of mantissa, unless they are told not to. That is no harm to
    /// a style, but it moves the network's gradient by several percent, as an error might.
    /// </summary>
    internal static T InFullPrecision<T>(Func<T> compute)
    {
        var before = (backends.cudnn.allow_tf32, backends.cuda.matmul.allow_tf32);
        (backends.cudnn.allow_tf32, backends.cuda.matmul.allow_tf32) = (false, false);
        try
        {
            return compute();
        }
        finally
        {
            (backends.cudnn.allow_tf32, backends.cuda.matmul.allow_tf32) = before;
        }
    }

    internal static IReadOnlyList<(string Operator, float Difference)> Compare(
        (string Name, Tensor Value)[] results, (string Name, Tensor Value)[] reference) =>
        [.. results.Zip(reference, (actual, expected) => (actual.Name, Difference(actual.Value, expected.Value)))];

    /// <summary>What a device makes of seeded data. An empty path is the packaged network.</summary>
    internal static (string Name, Tensor Value)[] Results(Compute compute, int seed = 0, string networkPath = "")
    {
        const int Count = 5000;
        var random = new Random(seed);
        Tensor Uniform(params long[] shape)
        {
            float[] numbers = new float[shape.Aggregate((a, b) => a * b)];
            for (int i = 0; i < numbers.Length; i++)
                numbers[i] = random.NextSingle();
            return Layout.Upload<float>(numbers, compute.Device, shape);
        }

        TensorOperators operators = compute.Operators;
        var box = new Box(default, new Int3(20, 24, 16));
        Tensor positions = Uniform(3, Count) * box.Size.Column(compute.Device);
        Tensor grid = Uniform(box.Shape());
        Splatter splatter = operators.Splatter(positions, box);
        var rays = new Rays(box.Size, Backwards: true, 0.3f, -0.2f, 0.05f);
        Tensor image = operators.March(grid, rays);
        var stretch = System.Numerics.Matrix3x2.CreateScale(0.8f, -1.1f);
        Tensor ids = (Uniform(Count) * Count).to(int64);
        Tiles tiles = Tiles.Round(grid, new Region(box), new Space(box, UpAxis.Y, 1));
        Lattice lattice = operators.Lattice(positions, tiles, 2);
        Beam beam = Beam.Diverging(new(50, 30, -40), box)[0];
        BeamSweep sweep = operators.Sweep(tiles, beam);
        var (smoke, light) = (operators.Pack(grid, tiles) / 4, Uniform(tiles.Shape(1)));
        Tensor lengths = Uniform(beam.Rows, beam.Columns), lit = sweep.Composite(smoke, light, lengths);

        Network network = NodeTrial.Run(new LoadNetwork { Path = networkPath }, compute.Configure(new()))[0];
        var (features, pullback) = network.Evaluate(
            new Arguments([Uniform(1, 1, 128, 128)], [true]), x => x, network.Resolve("stage3"),
            all => all.Autograd(x => x[0]));
        return
        [
            ("splat", splatter.Splat(Uniform(Count), 2)),
            ("splat adjoint for values", splatter.Gather(grid, 2)),
            ("splat adjoint for positions", splatter.Slope(grid, 2)),
            ("cubic sampling", operators.SampleCubic(grid, box, positions)),
            ("advection", operators.Advect(Uniform([3, .. box.Shape()]), box, positions, 1) - positions),
            ("ray march", image),
            ("ray march adjoint", operators.MarchAdjoint(grid, rays, image, Uniform(image.shape))),
            ("tile splat", lattice.Splat(Uniform(3, Count))),
            ("tile splat adjoint", lattice.Gather(light)),
            ("displacement", operators.Displace(new TileWindows(grid, tiles), Uniform(tiles.Shape(3))).Values),
            ("shadows", sweep.Accumulate(smoke)),
            ("lit render", lit),
            ("lit render adjoint", sweep.CompositeAdjoint(smoke, light, lengths, lit, Uniform(lit.shape))),
            ("matching ids", operators.Match(ids, arange(0, Count, 2, int64, compute.Device)).to(float32)),
            ("resampling", operators.Resampler(stretch, 30, 20, 2).Evaluate(new Arguments([grid])).Value),
            ("Gram matrix", operators.Gram(Uniform(1, 500, 64), Uniform(1, 500, 1))),
            ("network", features),
            ("network gradient", pullback(features)[0]!),
            .. new CheckupLooks(compute, Uniform).Results(),
        ];
    }

    private static float Difference(Tensor actual, Tensor expected) => actual.shape.SequenceEqual(expected.shape)
        ? ((actual.cpu() - expected).norm() / expected.norm()).item<float>()
        : float.PositiveInfinity;
}
