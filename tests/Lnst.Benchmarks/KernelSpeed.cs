using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Lnst.Formats;
using Lnst.Nodes.Operators;
using Lnst.Nodes.Rendering;
using Perfolizer.Horology;
using static TorchSharp.torch;

namespace Lnst.Benchmarks;

/// <summary>
/// Each operator on both paths, for 1.2 million particles in voxel order in a box of 4.9 million voxels, and for a
/// trail of 0.9 million along the diagonal of 290 million.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "BenchmarkDotNet calls Release.")]
public class KernelSpeed
{
    private static readonly Box Box = new(default, new Int3(140, 300, 116));
    private static readonly Rays Front = new(Box.Size, Backwards: true, 0, 0, 0.01f);

    private Compute compute = null!;
    private Scene scene = null!;
    private Trail trail = null!;
    private IDisposable[] leases = [];

    /// <summary>The implementation.</summary>
    [Params("fused", "tensor")]
    public string Path { get; set; } = "";

    /// <summary>Runs in this process, whose TorchSharp the build has fixed and marked as unoptimised.</summary>
    public static void Run(string[] options) => BenchmarkRunner.Run<KernelSpeed>(
        DefaultConfig.Instance.AddJob(Job.Default.WithToolchain(InProcessEmitToolchain.Instance).WithWarmupCount(1)
            .WithIterationCount(5).WithIterationTime(TimeInterval.FromMilliseconds(150)).WithUnrollFactor(1)
            .WithMinInvokeCount(1)).WithOptions(ConfigOptions.DisableOptimizationsValidator),
        options);

    /// <summary>Makes the particles and grids.</summary>
    [GlobalSetup]
    public void Prepare()
    {
        compute = Compute.Create("cpu", 0, Path == "tensor" ? Kernels.Tensor : Kernels.Fused);
        using IDisposable tensors = compute.Enter();
        using var values = new SharedScope();
        (scene, trail) = (new Scene(compute), new Trail(compute.Operators));
        leases = [scene.Retain(), trail.Retain()];
    }

    /// <summary>Frees them.</summary>
    [GlobalCleanup]
    public void Release() => Array.ForEach(leases, lease => lease.Dispose());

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

    /// <summary>A carving's displacement from the particles to the tiles, and its adjoint.</summary>
    [Benchmark]
    public void Lattice() => Time(() => scene.Lattice.Gather(scene.Lattice.Splat(scene.Positions)));

    /// <summary>The smoke read at displaced places, with its slopes.</summary>
    [Benchmark]
    public void Displace() => Time(() => compute.Operators.Displace(scene.Source, scene.Moves).Values);

    /// <summary>A sun's shadows and their adjoint.</summary>
    [Benchmark]
    public void Shadow() => Time(() => ShadowBothWays(scene.Source.Tiles, scene.Packed));

    /// <summary>A perspective view of lit smoke, and its adjoint.</summary>
    [Benchmark]
    public void Composite() => Time(() => CompositeBothWays(radiance: scene.Packed));

    /// <summary>The same for a fire's three channels.</summary>
    [Benchmark]
    public void CompositeFire() => Time(() => CompositeBothWays(radiance: scene.Moves));

    /// <summary>A liquid's normals and their adjoint.</summary>
    [Benchmark]
    public void SurfaceNormals() => Time(() =>
    {
        var volume = new Volume(scene.Space, Box, Placement.Regular(Box, 1), scene.Density);
        var normals = new Nodes.Surfaces.Normals(new Voxels(volume, _ => [], compute.Operators, scene.Source.Tiles));
        var (value, pullback) = normals.Evaluate(new Arguments([scene.Density], [true]));
        return pullback(value)[0]!;
    });

    /// <summary>Particles to the blocks of the trail, and back.</summary>
    [Benchmark]
    public void TrailSplat() =>
        Time(() => trail.Splatter.Gather(trail.Splatter.Splat(trail.Values, 2), 2));

    /// <summary>A sun's shadows in the trail, and their adjoint.</summary>
    [Benchmark]
    public void TrailShadow() => Time(() => ShadowBothWays(trail.Tiles, trail.Packed));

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

    private Tensor ShadowBothWays(Tiles tiles, Tensor smoke)
    {
        Beam beam = Beam.Parallel(new Vector3(0.5f, -0.6f, -0.4f), tiles.Bounds);
        BeamSweep sweep = BundledSweep.Of(tiles, beam, forPicture: false, compute.Operators);
        return sweep.Accumulate(sweep.Accumulate(smoke), backwards: true);
    }

    private Tensor CompositeBothWays(Tensor radiance)
    {
        Beam beam = Beam.Diverging(new Vector3(200, 150, 700), Box)[0];
        BeamSweep sweep = compute.Operators.Sweep(scene.Source.Tiles, beam);
        Tensor lengths = ones(beam.Rows, beam.Columns), picture = sweep.Composite(scene.Packed, radiance, lengths);
        return sweep.CompositeAdjoint(scene.Packed, radiance, lengths, picture, picture);
    }

    private void Time(Func<Tensor> operation)
    {
        using IDisposable tensors = compute.Enter();
        using var values = new SharedScope();
        operation();
    }

    /// <summary>A column of smoke, with a jittered particle in each of its voxels.</summary>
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
            Tiles tiles = Tiles.Round(Density, new Region(Box), Space);
            Source = Hold(new TileWindows(Density, tiles));
            Lattice = Hold(compute.Operators.Lattice(Positions, tiles, 2));
            Packed = Keep(compute.Operators.Pack(Density, tiles) * 0.1f);
            Moves = Keep(rand(tiles.Shape(3)));
            Network = Hold(NodeTrial.Run(new Nodes.Networks.LoadNetwork(), compute.Configure(new RunOptions()))[0]);
        }

        public Tensor Positions { get; }

        public Tensor Values { get; }

        public Tensor Density { get; }

        public Tensor Velocity { get; }

        public Tensor Picture { get; }

        public Splatter Splatter { get; }

        public Network Network { get; }

        public Space Space { get; } = new(Box, UpAxis.Y, 1);

        public TileWindows Source { get; }

        public Lattice Lattice { get; }

        public Tensor Packed { get; }

        public Tensor Moves { get; }
    }

    /// <summary>A tube with a radius of 16 voxels, and a particle in each of them.</summary>
    private sealed class Trail : TensorValue
    {
        public Trail(TensorOperators operators)
        {
            Region region =
                Region.Round(Enumerable.Range(0, 160).Select(i => new Box(new Int3(4 * i - 14), new Int3(28))));
            Tensor centres = operators.Centres(region, arange(region.Count));
            Tensor inside = (centres - centres.mean([0])).square().sum(dim: 0).lt(16 * 16);
            Tensor density = (inside * 0.1f).view(region.Shape());
            Tensor positions = centres.Columns(inside.nonzero().view(-1));
            Values = Keep(rand(positions.shape[1]));
            Splatter = Hold(operators.Splatter(positions, region));
            Tiles = Tiles.Round(density, region, new Space(region.Bounds, UpAxis.Y, 1));
            Packed = Keep(operators.Pack(density, Tiles));
        }

        public Tensor Values { get; }

        public Splatter Splatter { get; }

        public Tiles Tiles { get; }

        public Tensor Packed { get; }
    }
}
