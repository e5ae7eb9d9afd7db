using System.Collections.Concurrent;
using Lnst.Benchmarks;
using Lnst.Nodes.Direction;
using Lnst.Nodes.Losses;
using Lnst.Nodes.Operators;
using Lnst.Nodes.Optimization;
using Lnst.Nodes.Rendering;
using Lnst.Nodes.Transfer;
using static Lnst.Graph.NodeTrial;

namespace Lnst.Nodes.Tests;

/// <summary>
/// The meta device stands in for a GPU. Its tensors have shapes and no values, so reading one back is an error, and so
/// is mixing one with the CPU's.
/// </summary>
public class DeviceTests
{
    private static readonly Compute Tensors = Compute.Create("cpu", 2, Kernels.Tensor);

    // With meta as the default, a tensor that is made without naming its device has no values, and spoils the result.
    [Theory]
    [MemberData(nameof(ShippedGraphTests.Graphs), MemberType = typeof(ShippedGraphTests))]
    public void No_tensor_of_a_shipped_graph_is_left_to_the_default_device(string graph)
    {
        Experiment small = Small.Run(Experiment.Of(graph));

        NeedsNoDefaultDevice(small, "1-2");
    }

    [Theory]
    [InlineData("lit")]
    [InlineData("fire")]
    public void Nor_is_one_of_a_sparse_cache_under_a_spot_light(string graph)
    {
        using var cache = new ScratchFolder();
        SparseGraphTests.Write(cache.Path);

        NeedsNoDefaultDevice(UnderASpotLight(Small.Run(Experiment.Of(graph)).Set($"input={cache.Path}")), "1001-1002");
    }

    [Fact]
    public void A_step_on_another_device_stays_there_and_reads_nothing_back()
    {
        using var lab = new Lab(fused: false);
        RunOptions options = new Compute(CPU, 2, Kernels.Tensor) { Gpus = [CPU, META] }.Configure(new RunOptions());
        Particles liquid = Run(new SelectParticles { Particles = Frames(lab.Liquid(5)), To = 1, Gpu = 1 }, options)[0];
        Particles painted = Run(new Paint { Particles = Frames(liquid) }, options)[0];
        Volume volume = Run(new ParticlesToGrid { Particles = Frames(painted) }, options)[0];
        var tint = new Formula(x => x[0].square().Total(), volume.Tint!.Values);
        var loss = new WeightedSum([(new PositionRegulariser.Crowding(volume, lab.Operators), 1), (tint, 1)]);
        Unknown[] unknowns = [new(Particles.PositionName, 0.1f, 1), new(Particles.ColourName, 0.1f, 1, Floor: 0.5f)];
        Splatter splatter = lab.Operators.Splatter(painted.Positions, volume.Box);
        var descent = new Descent(1, painted, unknowns.Select(u => u.Name), null, splatter, lab.Operators);

        Tensor before = new Stepper(unknowns, [(new Problem(1, painted, loss), descent)], 1, lab.Operators)
            .Step(lab.Random, 1, 0, TestContext.Current.CancellationToken);

        Assert.All([before, .. descent.Changes.Select(pair => pair.Change)], tensor => Assert.True(tensor.IsOn(META)));
        Assert.ThrowsAny<Exception>(() => before.cpu());
    }

    // The network has no meta kernels, so the picture's total variation takes the style's place.
    [Theory]
    [InlineData("lit", "carve", false)]
    [InlineData("lit", "carve", true)]
    [InlineData("fire", "carve", false)]
    [InlineData("surface", "prepare", false)]
    [InlineData("surface", "prepare", true)]
    public void A_step_of_a_lit_look_stays_on_its_device_and_reads_nothing_back(string graph, string node, bool spot)
    {
        using var lab = new Lab(fused: false);
        Experiment small = Small.Run(Experiment.Of(graph)).SetAll("optimize", "firstSteps=1")
            .With("styleLoss", "total-variation", ("image", "views"));
        using var values = new FirstFrame(spot ? UnderASpotLight(small) : small, lab.Compute, node, "objective");
        Quantity loss = ((Objective)values["objective"]).Loss;
        Quantity[] changes = [.. ((Particles)values[node]).Changes.Values.Where(change => Tape.Reaches(loss, change))];
        Tensor[] Step() =>
            new Tape(loss, changes).Evaluate([.. changes.Select(change => change.Value)], lab.Random).Gradients;
        long[][] shapes = [.. Step().Select(gradient => gradient.shape)];

        Assert.NotEmpty(shapes);
        MetaDevice.Run([loss], () =>
        {
            Tensor[] gradients = Step();
            Assert.All(gradients, gradient => Assert.True(gradient.IsOn(META)));
            Assert.Equal(shapes, gradients.Select(gradient => gradient.shape));
        });
    }

    [Fact]
    public void A_gpu_that_is_not_there_is_refused_and_a_run_on_the_cpu_ignores_the_choice()
    {
        using var lab = new Lab();
        var select = new SelectParticles { Particles = Frames(lab.Liquid(3)), Gpu = 2 };
        RunOptions two = new Compute(CPU, 2, Kernels.Tensor) { Gpus = [CPU, META] }.Configure(new RunOptions());

        Assert.Contains("no GPU 2", Assert.Throws<NodeException>(() => Run(select, two)).Message);
        Assert.Equal(9, lab.Run(select)[0].Count);
    }

    [Theory]
    [InlineData("multi-fluid", "sampleB.gpu=1")]
    [InlineData("double-dam", "fluidB.gpu=1")]
    public void Branches_that_compute_at_once_give_the_same_bytes(string graph, string setting)
    {
        using var folder = new ScratchFolder();
        Experiment small = Small.Run(Experiment.Of(graph));

        small.Run(Tensors, folder["one"], "1-2");
        small.Set(setting).Run(new Compute(CPU, 2, Kernels.Tensor) { Gpus = [CPU, CPU] }, folder["two"], "1-2");

        Assert.Equal(File.ReadAllBytes(folder["one/animation.png"]), File.ReadAllBytes(folder["two/animation.png"]));
    }

    [Theory]
    [InlineData(0f, null, false)]
    [InlineData(25f, null, true)]
    [InlineData(25f, 30f, true)]
    [InlineData(200f, 4f, false)]
    public void A_view_in_bands_gives_what_a_whole_one_does(float azimuth, float? distance, bool moves)
    {
        using var lab = new Lab();
        var box = new Box(default, new Int3(9, 12, 7));
        Tensor density = lab.Uniform(0, 1, box.Shape()), tint = lab.Uniform(0, 1, [3, .. box.Shape()]);
        Camera camera =
            Camera.Orbit(new Space(box, UpAxis.Y, 1), azimuth, azimuth / 9, 24) with { Distance = distance };
        Tensor[] Results(TensorOperators operators, bool painted)
        {
            var projection = Projection.Of(camera, box, CPU, operators);
            var (value, pullback) = painted
                ? new PaintedPicture(
                    Quantity.Of(density), Quantity.Of(tint), projection, new Glow(0.2f, 0.1f), operators)
                    .Evaluate(new([density, tint], [moves, true]))
                : new RaySum(Quantity.Of(density), projection, 0.2f, operators).Evaluate(new([density], [true]));
            return [value, .. pullback(value).OfType<Tensor>()];
        }

        Assert.All([true, false], painted => Assert.All(
            Results(new(), painted).Zip(Results(new(chunkSize: 50), painted)), pair =>
            {
                Assert.NotEqual(0, Lab.Scalar(pair.First.abs().max()));
                Lab.Near(pair.First, pair.Second);
            }));
    }

    [Theory]
    [InlineData(0f)]
    [InlineData(0.4f)]
    public void Small_chunks_give_what_one_does(float shear)
    {
        using var lab = new Lab();
        var box = new Box(new(2, -3, 1), new(9, 8, 7));
        var (positions, values) = (lab.Scatter(box, 700, 1), lab.Uniform(-1, 1, 700));
        var (grid, velocity) = (lab.Uniform(0, 1, box.Shape()), lab.Uniform(-1, 1, [3, .. box.Shape()]));
        var rays = new Rays(box.Size, Backwards: shear > 0, shear, -shear, 0.2f);
        Tensor weights = lab.Uniform(-1, 1, rays.Height, rays.Width);
        Tensor[] Results(TensorOperators operators) =>
        [
            operators.Splatter(positions, box).Splat(values, 2),
            operators.Splatter(positions, box).Gather(grid, 2),
            operators.Splatter(positions, box).Slope(grid, 2),
            operators.SampleCubic(grid, box, positions),
            operators.Advect(velocity, box, positions, 1),
            operators.March(grid, rays),
            operators.MarchAdjoint(grid, rays, operators.March(grid, rays), weights),
        ];

        Assert.All(Results(new()).Zip(Results(new(chunkSize: 300))), pair => Lab.Near(pair.First, pair.Second));
    }

    private static Experiment UnderASpotLight(Experiment graph) =>
        new(graph.With("spot", "light").Set("spot.kind=spot").Graph.WithInput("scene", "lights", "spot"));

    private static void NeedsNoDefaultDevice(Experiment graph, string frames)
    {
        using var folder = new ScratchFolder();
        Experiment brief = graph.SetAll("optimize", "firstSteps=1", "steps=1");

        brief.Run(Tensors, folder["usual"], frames);
        set_default_device(META);
        try
        {
            Assert.Equal(DeviceType.META, zeros(1).device_type);
            brief.Run(Tensors, folder["strict"], frames);
        }
        finally
        {
            set_default_device(CPU);
        }

        Assert.Equal(
            File.ReadAllBytes(folder["usual/animation.png"]), File.ReadAllBytes(folder["strict/animation.png"]));
    }

    /// <summary>The values of some of a graph's nodes in its first frame.</summary>
    private sealed class FirstFrame : IDisposable
    {
        private readonly ConcurrentDictionary<string, (Shared Value, IDisposable Lease)> kept = [];

        public FirstFrame(Experiment graph, Compute compute, params string[] nodes)
        {
            using var folder = new ScratchFolder();
            GraphPlan.Compile(graph.Graph, BuiltIn.Catalogue).Run(compute.Configure(new RunOptions
            {
                OutputFolder = folder.Path,
                Frames = FrameSelection.Parse("1"),
                Observer = happening =>
                {
                    if (happening is NodeFinished { Value: Shared value } finished && nodes.Contains(finished.NodeId))
                        kept[finished.NodeId] = (value, value.Retain());
                },
            }));
        }

        public Shared this[string node] => kept[node].Value;

        public void Dispose()
        {
            foreach (var (_, lease) in kept.Values)
                lease.Dispose();
        }
    }
}
