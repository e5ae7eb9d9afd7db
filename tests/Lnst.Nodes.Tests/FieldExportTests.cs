using Lnst.Nodes.Export;
using static Lnst.Graph.NodeTrial;

namespace Lnst.Nodes.Tests;

public class FieldExportTests
{
    [Fact]
    public void A_vdb_gets_amounts_everywhere_and_paint_where_there_is_density()
    {
        using var lab = new Lab();
        using var folder = new ScratchFolder();
        Tensor density = ones(4, 4, 4).triu();
        Volume smoke = Lab.Volume(density)
            .WithField(VolumeField.Amount("flame", full([4, 4, 4], 2f)))
            .WithField(VolumeField.Paint("Cd", 3, Quantity.Of(full([3, 4, 4, 4], 0.25f))))
            .WithField(VolumeField.Paint("emission", 1, Quantity.Of(full([1, 4, 4, 4], 0.5f))));

        Run(new ExportVolume { Volume = Frames(smoke), Name = "v" }, Into(folder, lab));

        Tensor Grid(string name)
        {
            SmokeFrame read = SmokeCache.Open(folder["v_0001.vdb"], new() { DensityGrid = name }).Read(1);
            return read.Box.Recrop(tensor(read.Density.ToArray()).view(read.Box.Shape()), smoke.Box);
        }

        Lab.Near(full([4, 4, 4], 2f), Grid("flame"));
        Lab.Near(density / 2, Grid("emission"));
        Assert.Contains("\"Cd\"", FileSummary.Read(folder["v_0001.vdb"]).ToJson());
    }

    [Fact]
    public void Particles_are_written_with_every_paint_and_their_sources_fields()
    {
        using var lab = new Lab();
        using var folder = new ScratchFolder();
        Volume smoke = Lab.Volume(ones(8, 8, 8));
        smoke = smoke.WithField(VolumeField.Amount("height", Lab.Centres(smoke.Box)[1]));
        Particles particles = lab.Fill(smoke)[0].WithPaint(new("Cd", [0, 0.5f, 1])).WithPaint(new("glow", [0.25f]));

        Run(new ExportParticles { Particles = Frames(particles), Name = "p" }, Into(folder, lab));

        PointCloud read = ParticleCache.Open(folder["p_0001.bgeo"], new()).Read(1).Points;
        Tensor y = tensor(read.Positions).view(-1, 3).select(1, 1), inner = y.gt(2) & y.lt(6);
        Lab.Near(y[inner], tensor(Values(read, "height"))[inner]);
        Assert.All(Values(read, "Cd").Chunk(3), colour => Assert.Equal([0, 0.5f, 1], colour));
        Assert.Equal(Enumerable.Repeat(0.25f, read.Count), Values(read, "glow"));
    }

    [Fact]
    public void Fluids_in_one_file_keep_paint_that_the_others_lack()
    {
        using var lab = new Lab();
        using var folder = new ScratchFolder();
        Particles first = lab.Liquid(2).WithPaint(new("Cd", [0, 0, 0]));
        Particles second = lab.Liquid(2).WithPaint(new("glow", [0.25f]));

        Run(new ExportParticles { Particles = Frames(first), Second = Frames(second), Name = "p" }, Into(folder, lab));

        PointCloud read = ParticleCache.Open(folder["p_0001.bgeo"], new()).Read(1).Points;
        Assert.Equal([.. Enumerable.Repeat(0f, 24), .. Enumerable.Repeat(1f, 24)], Values(read, "Cd"));
        Assert.Equal([.. Enumerable.Repeat(1f, 8), .. Enumerable.Repeat(0.25f, 8)], Values(read, "glow"));
    }

    private static float[] Values(PointCloud points, string name) => (float[])points.Find(name)!.Values;

    private static RunOptions Into(ScratchFolder folder, Lab lab) =>
        lab.Compute.Configure(new RunOptions { OutputFolder = folder.Path });
}
