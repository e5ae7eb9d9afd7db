using System.Diagnostics.CodeAnalysis;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Lnst.Formats;
using Lnst.Nodes.Operators;
using Perfolizer.Horology;
using static TorchSharp.torch;

namespace Lnst.Benchmarks;

/// <summary>
/// Each operator on both paths, for 1.2 million particles in cell order in a box of 4.9 million cells.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "BenchmarkDotNet calls Release.")]
public class Kernels
{
    private static readonly Box Box = new(default, new Int3(140, 300, 116));
    private static readonly Rays Front = new(Box.Size, Backwards: true, 0, 0, 0.01f);

    private Compute compute = null!;
    private Scene scene = null!;
    private IDisposable lease = null!;

    /// <summary>The implementation.</summary>
    [Params("fused", "tensor")]
    public string Path { get; set; } = "";

    /// <summary>Runs in this process, whose TorchSharp the build has fixed and marked as unoptimised.</summary>
    public static void Run(string[] options) => BenchmarkRunner.Run<Kernels>(
        DefaultConfig.Instance.AddJob(Job.Default.WithToolchain(InProcessEmitToolchain.Instance).WithWarmupCount(1)
            .WithIterationCount(5).WithIterationTime(TimeInterval.FromMilliseconds(150)).WithUnrollFactor(1)
            .WithMinInvokeCount(1)).WithOptions(ConfigOptions.DisableOptimizationsValidator),
        options);

    /// <summary>Makes the particles and grids.</summary>
    [GlobalSetup]
    public void Prepare()
    {
        compute = Compute.Create("cpu", 0, tensorOps: Path == "tensor");
        using IDisposable tensors = compute.Enter();
        using var values = new SharedScope();
        scene = new Scene(compute);
        lease = scene.Retain();
    }

    /// <summary>Frees them.</summary>
    [GlobalCleanup]
    public void Release() => lease.Dispose();

    /// <summary>Particles to grid, with the positions that the last call had.</summary>
    [Benchmark]
    public void Splat() => Time(() => scene.Splatter.Splat(scene.Values, 2));

    /// <summary>Particles to grid, for new positions.</summary>
    [Benchmark]
    public void SortAndSplat() => Time(() => compute.Operators.Splatter(scene.Positions, Box).Splat(null, 2));

    /// <summary>The splat's adjoint for values.</summary>
    [Benchmark]
    public void Gather() => Time(() => scene.Splatter.Gather(scene.Density, 2));

    /// <summary>The splat's adjoint for positions.</summary>
    [Benchmark]
    public void Slope() => Time(() => scene.Splatter.Slope(scene.Density, 2));

    /// <summary>Grid to particles.</summary>
    [Benchmark]
    public void SampleCubic() => Time(() => compute.Operators.SampleCubic(scene.Density, Box, scene.Positions));

    /// <summary>One RK4 step.</summary>
    [Benchmark]
    public void Advect() => Time(() => compute.Operators.Advect(scene.Velocity, Box, scene.Positions, 1));

    /// <summary>A front view and its adjoint.</summary>
    [Benchmark]
    public void March() => Time(() => MarchBothWays(Front));

    /// <summary>An oblique view and its adjoint.</summary>
    [Benchmark]
    public void MarchOblique() => Time(() => MarchBothWays(Front with { RowShear = 0.3f, ColumnShear = -0.2f }));

    /// <summary>The packaged network to stage 3 and its gradient, for 224 x 448 grey pixels.</summary>
    [Benchmark]
    public void Network() => Time(() =>
    {
        var (value, pullback) = scene.Network.Evaluate(
            new Arguments([scene.Picture], [true]), x =>
                x, scene.Network.Resolve("stage3"), all => all.Autograd(x => x[0]));
        return pullback(value)[0]!;
    });

    private Tensor MarchBothWays(Rays rays)
    {
        Tensor image = compute.Operators.March(scene.Density, rays);
        return compute.Operators.MarchAdjoint(scene.Density, rays, image, image);
    }

    private void Time(Func<Tensor> operation)
    {
        using IDisposable tensors = compute.Enter();
        using var values = new SharedScope();
        operation();
    }

    /// <summary>A column of smoke, with a jittered particle in each of its cells.</summary>
    private sealed class Scene : TensorValue
    {
        public Scene(Compute compute)
        {
            manual_seed(0);
            Tensor centres = Box.Centres(arange(Box.Count));
            Tensor inside = ((centres[0] - 70).square() + (centres[2] - 58).square()).lt(35.7 * 35.7);
            Tensor chosen = centres.Columns(inside.nonzero().view(-1));
            Positions = Keep(chosen + rand_like(chosen) - 0.5f);
            Values = Keep(rand(chosen.shape[1]));
            Density = Keep((inside * rand(Box.Count)).view(Box.Shape()));
            Velocity = Keep(rand([3, .. Box.Shape()]) + 1);
            Picture = Keep(rand(1, 1, 448, 224));
            Splatter = Hold(compute.Operators.Splatter(Positions, Box));
            Network = Hold(NodeTrial.Run(new Nodes.Networks.LoadNetwork(), compute.Configure(new RunOptions()))[0]);
        }

        public Tensor Positions { get; }

        public Tensor Values { get; }

        public Tensor Density { get; }

        public Tensor Velocity { get; }

        public Tensor Picture { get; }

        public Splatter Splatter { get; }

        public Network Network { get; }
    }
}
