using System.Numerics;
using Lnst.Benchmarks;
using Lnst.Nodes.Loaders;

namespace Lnst.Nodes.Tests;

public class DraftTests
{
    private static readonly Compute Draft = Small.Cpu.WithQuality(Quality.Draft);

    [Theory]
    [MemberData(nameof(SplatTests.Seeds), MemberType = typeof(SplatTests))]
    public void A_coarse_copy_keeps_the_mass_its_place_and_the_flow_and_restores_to_the_input(int seed)
    {
        using var lab = new Lab(seed: seed);
        bool flat = seed % 4 == 0;
        int Any(int low, int high) => lab.Random.Next(low, high);
        var domain = flat ? new Box(new(-9, -9, 3), new(40, 40, 1)) : new Box(new Int3(-9), new Int3(40));
        var box = new Box(
            new(Any(-9, 9), Any(-9, 9), flat ? 3 : Any(-9, 9)), new(Any(1, 20), Any(1, 9), flat ? 1 : Any(1, 9)));
        Tensor wind = tensor([2f, -4, 6]).view(3, 1, 1, 1).expand([3, .. box.Shape()]);
        var full = new Volume(
            new Space(
                domain, UpAxis.Y, 1), box, Placement.Regular(domain, 0.1f), lab.Uniform(-0.2f, 1, box.Shape()), wind);

        Volume coarse = full.Halved();

        Assert.Equal(Lab.Scalar(full.Plain.sum()), Lab.Scalar(coarse.Plain.sum()) * (flat ? 4 : 8), 1e-3);
        Assert.Equal(Vector3.Transform(new(2, 4, flat ? 3 : 6), full.CellsToWorld),
            Vector3.Transform(new(1, 2, 3), coarse.CellsToWorld));
        Assert.True(coarse.Space.Domain.Contains(coarse.Box));
        Lab.Near(tensor([1f, -2, 3]).view(3, 1, 1, 1).expand([3, .. coarse.Box.Shape()]), coarse.Velocity!);
        Lab.Near(full.Plain, coarse.AtFullSize().Density.Value, tolerance: 0);
    }

    [Fact]
    public void A_change_lands_on_the_fine_cells_that_the_coarse_one_covers()
    {
        using var lab = new Lab();
        var box = new Box(new(-3, 1, 2), new Int3(12));
        var full = new Volume(new Space(box, UpAxis.Y, 1), box, Placement.Regular(box, 1), ones(box.Shape()));
        Volume coarse = full.Halved();
        Tensor bump = Lab.Centres(coarse.Box).eq(tensor([1.5f, 3.5f, 4.5f]).view(3, 1, 1, 1)).all(0);

        Tensor change =
            new Volume(coarse, Quantity.Of(coarse.Plain + bump)).AtFullSize().Density.Value - 1;

        Assert.Equal(8, Lab.Scalar(change.sum()), 1e-4);
        Lab.Near(tensor([3f, 7, 9]), (Lab.Centres(box) * change).sum([1, 2, 3]) / 8);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_draft_has_the_same_flow_whether_its_scale_is_given_or_found(int threads)
    {
        using var lab = new Lab();
        using var folder = new ScratchFolder();
        var (placement, box) = (Placement.Regular(new(default, new(200, 24, 24)), 1), new Box(default, new Int3(24)));
        for (int frame = 0; frame < 12; frame++)
        {
            Tensor ball = Lab.Ball(24, 6, 6 + frame, 12, 12), wind = Lab.Wind(24, 1, frame / 1000f, 0);
            SmokeWriter.WriteNpz(folder[$"d/{frame}.npz"], placement, box, ball.Download<float>());
            SmokeWriter.WriteNpz(folder[$"v/{frame}.npz"], placement, box, wind.Download<float>());
        }

        RunOptions options = Compute.Create("cpu", threads).WithQuality(Quality.Draft).Configure(new());

        IReadOnlyList<Volume> Load(float scale)
        {
            IReadOnlyList<Volume> read =
                NodeTrial.Run(new LoadSimulation { Path = folder["d"], VelocityScale = scale }, options);
            return [.. read.Select(volume => volume.Halved())];
        }

        Assert.All(Load(1).Zip(Load(0)).Index(), frame =>
        {
            Lab.Near(frame.Item.First.Plain, frame.Item.Second.Plain, tolerance: 0);
            Lab.Near(frame.Item.First.Velocity!, frame.Item.Second.Velocity!, tolerance: 0);
            Assert.Equal(frame.Index / 2000.0, Lab.Scalar(frame.Item.Second.Velocity![1].max()), 1e-6);
        });
    }

    [Fact]
    public void A_draft_rewrites_the_plan()
    {
        using var folder = new ScratchFolder();

        RunReport run = Small.Run(Experiment.Of("lit")).Run(Draft, folder["out"], "1").Report;

        object Value(string id, string name) => run.Nodes.Single(node => node.Node.Id == id).Node.Parameters
            .Single(parameter => parameter.Key.Name == name).Value;
        Assert.Equal((0, false), (Value("redistribute", "steps"), Value("after", "fullSize")));
        Assert.Equal(
            ["simulation[quality=draft]"],
            run.Nodes.Select(node => node.Node.Id).Where(id => id.Contains("draft")));
        Assert.Null(BuiltIn.Catalogue.Find("draft-halving"));
    }

    [Theory]
    [InlineData("smoke", 1)]
    [InlineData("smoke", 2)]
    [InlineData("lit", 1)]
    [InlineData("lit", 2)]
    [InlineData("multi-fluid", 1)]
    [InlineData("colour-smoke", 1)]
    public void A_draft_of_large_smoke_takes_few_particles_and_writes_the_same_cells(string name, int upscale)
    {
        using var folder = new ScratchFolder();
        var domain = new Box(default, new Int3(200, 12, 10));
        var box = new Box(new(31, 1, 2), new(21, 9, 6));
        float[] density = [.. Enumerable.Range(0, (int)box.Count).Select(cell => 0.5f + cell % 7 / 14f)];
        SmokeWriter.WriteNpz(folder["in/1.npz"], Placement.Regular(domain, 1), box, density);
        Experiment graph = Small.Run(Experiment.Of(name)).SetAll("load-simulation", $"path={folder["in"]}")
            .SetAll("upscale", $"factor={upscale}").SetAll("render", "size=200");

        double Particles(Compute compute, string output) => graph.Run(compute, folder[output]).Measurements
            .First(measurement => measurement.Name == "particles").Value;
        Assert.InRange(Particles(Draft, "draft") / Particles(Small.Cpu, "default"), 0.1, 0.2);

        SmokeFrame Written(string output) => SmokeCache.Open(folder[$"{output}/volumes"], new()).Read(1);
        var (draft, usual) = (Written("draft"), Written("default"));
        Assert.Equal(usual.Placement.IndexToWorld, draft.Placement.IndexToWorld);
        Assert.InRange(draft.Density.ToArray().Sum() / usual.Density.ToArray().Sum(), 0.95, 1.1);
    }
}
