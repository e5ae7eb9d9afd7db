using Lnst.Nodes.Operators;

// libtorch's thread count and the tally of live tensors are shared by the whole process.
[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace Lnst.Nodes.Tests;

/// <summary>The scopes, operators and seeded data that a test of tensors needs.</summary>
internal sealed class Lab : IDisposable
{
    private readonly IDisposable tensors;
    private readonly SharedScope values = new();

    public Lab(bool fused = true, int seed = 1, int threads = 2)
    {
        Compute = Compute.Create("cpu", threads, fused ? Kernels.Fused : Kernels.Tensor);
        tensors = Compute.Enter();
        Random = new Random(seed);
    }

    public Compute Compute { get; }

    public TensorOperators Operators => Compute.Operators;

    public Random Random { get; }

    public static Volume Volume(Tensor density, Tensor? velocity = null, UpAxis up = UpAxis.Y)
    {
        var box = new Box(default, new Int3((int)density.shape[2], (int)density.shape[1], (int)density.shape[0]));
        return new Volume(new Space(box, up, 1), box, Placement.Regular(box, 1), density, velocity);
    }

    /// <summary>[3,z,y,x]: the voxels' centres.</summary>
    public static Tensor Centres(Box box) => box.Centres(arange(box.Count)).view([3, .. box.Shape()]);

    /// <summary>A soft ball of smoke in a cube of voxels.</summary>
    public static Tensor Ball(int side, float radius, float x, float y, float z)
    {
        Tensor offset = Centres(new Box(default, new Int3(side, side, side))) - tensor([x, y, z]).view(3, 1, 1, 1);
        return (1 - offset.square().sum(dim: 0) / (radius * radius)).relu().square();
    }

    public static Tensor Wind(int side, float x, float y, float z) =>
        tensor([x, y, z]).view(3, 1, 1, 1).expand(3, side, side, side).contiguous();

    public static float Scalar(Tensor value) => value.to(float32).item<float>();

    /// <summary>Asserts equal shapes, and values within a fraction of the largest expected one.</summary>
    public static void Near(Tensor expected, Tensor actual, float tolerance = 1e-4f)
    {
        Assert.Equal(expected.shape, actual.shape);
        if (expected.numel() > 0)
        {
            Assert.InRange(
                Scalar((expected - actual).abs().max()), 0, tolerance * MathF.Max(Scalar(expected.abs().max()), 1e-3f));
        }
    }

    /// <summary>Asserts that a gradient gives a scalar function's central difference along a direction.</summary>
    public static void IsGradient(
        Func<Tensor, Tensor> function, Tensor at, Tensor gradient, Tensor direction, float tolerance = 0.02f)
    {
        float measured = (Scalar(function(at + direction)) - Scalar(function(at - direction))) / 2;
        float predicted = Scalar((gradient * direction).sum());
        Assert.NotEqual(0, measured);
        Assert.InRange(predicted / measured, 1 - tolerance, 1 + tolerance);
    }

    public Tensor Uniform(float low, float high, params long[] shape) => Layout.Upload<float>(
        [.. Enumerable.Range(0, (int)shape.Aggregate(1L, (a, b) => a * b))
            .Select(_ => float.Lerp(low, high, Random.NextSingle()))],
        CPU, shape);

    /// <summary>[3,N] positions in a box, or up to a margin outside it.</summary>
    public Tensor Scatter(Box box, int count, float margin = 0) =>
        Uniform(0, 1, 3, count) * (box.Size.Column(CPU) + 2 * margin) + box.Min.Column(CPU) - margin;

    public IReadOnlyList<T> Run<T>(Node<T> node)
        where T : class => NodeTrial.Run(node, Compute.Configure(new RunOptions()));

    /// <summary>Particles for a volume, with a density of two scales.</summary>
    public IReadOnlyList<Particles> Fill(params IEnumerable<Volume> volumes)
    {
        var sampled = Run(new Resimulation.SampleParticles { Volume = NodeTrial.Frames([.. volumes]) });
        return Run(new Resimulation.MultiScaleDensity { Particles = NodeTrial.Frames([.. sampled]) });
    }

    /// <summary>A block of liquid with particles about one unit apart, in a tank with room round it.</summary>
    public Particles Liquid(int side, bool flat = false)
    {
        Tensor lattice = Centres(new Box(default, new Int3(side, side, flat ? 1 : side))).view(3, -1);
        float[] positions = (lattice + Uniform(-0.1f, 0.1f, lattice.shape)).t().Download<float>().ToArray();
        int[] indices = [.. Enumerable.Range(0, positions.Length / 3)];
        var points = new PointCloud(positions, [new PointAttribute("phase", 1, indices.Select(i => i % 3).ToArray())]);
        var grid = new LiquidGrid(new(-2), new(side + 2), 1, 1.1f, UpAxis.Y, flat ? 2 : null);
        return grid.Fill(points, [.. indices.Select(i => 100L + i)], Operators, CPU);
    }

    public void Dispose()
    {
        values.Dispose();
        tensors.Dispose();
    }
}
