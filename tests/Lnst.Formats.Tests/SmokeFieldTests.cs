using static Lnst.Formats.Tests.TestFiles;

namespace Lnst.Formats.Tests;

public sealed class SmokeFieldTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Fields_replace_the_inputs_grids_of_their_names()
    {
        Vdb(folder["in.vdb"], Constant(1), Constant(2, "flame"), Constant(3, "Cd"), Constant(4, "fuel"));
        SmokeFrame frame = ReadSmoke(folder["in.vdb"], new());
        float[] Even(float value, int channels) => [.. Enumerable.Repeat(value, channels * frame.Density.Length)];
        SmokeField[] fields = [new("flame", Even(5, 1), IsAmount: true), new("Cd", Even(6, 3), IsAmount: false)];

        SmokeWriter.WriteVdb(folder["out.vdb"], frame.Placement, frame.Box, frame.Density.Span, fields, new(), 1);

        IReadOnlyList<StoredGrid> grids = GridFile.List(folder["out.vdb"]);
        Assert.Equal(
            [("density", 1, 1f), ("flame", 1, 5f), ("Cd", 3, 6f), ("fuel", 1, 4f)],
            grids.Select(grid => (grid.Name, grid.Components, grid.Read(Cube).Values[0])));
    }

    [Theory]
    [InlineData("flame heat", "flame")]
    [InlineData("flames temperature", "flames")]
    [InlineData("burn heat temperature", "heat")]
    [InlineData("burn", "burn")]
    [InlineData("heat", null)]
    public void The_flame_is_found_by_its_programs_name(string names, string? flame)
    {
        Vdb(folder["a.vdb"], [Constant(1), .. names.Split(' ').Select(name => Constant(2, name))]);
        var cache = SmokeCache.Open(folder.Path, new() { Fields = ["flame"] });

        Assert.Equal(flame, cache.FieldNames.GetValueOrDefault("flame"));
        Assert.Equal(flame is null ? 1 : 0, cache.Warnings.Count);
        Assert.Equal(flame is not null, FluidProbe.HasFlame(folder.Path));
    }

    [Fact]
    public void A_flame_counts_only_if_some_frame_has_values()
    {
        for (int frame = 0; frame < 30; frame++)
            Vdb(folder[$"a{frame}.vdb"], Constant(1), Constant(0, "flame"));
        Assert.False(FluidProbe.HasFlame(folder.Path));

        Vdb(folder["a3.vdb"], Constant(1), Constant(1, "flame"));
        Assert.True(FluidProbe.HasFlame(folder.Path));
    }

    [Fact]
    public void The_box_holds_a_flame_that_reaches_past_the_smoke()
    {
        Box above = Cube.Shift(new(0, 20, 0));
        Vdb(folder["a.vdb"], Constant(1), Constant(2, "flame") with { Box = above }, Constant(-3, "temperature"));
        SmokeFrame frame = ReadSmoke(folder.Path, new() { Fields = ["temperature", "flame"] });

        Assert.Equal((Cube.Union(above), Cube.Count), (frame.Box, frame.Mass()));
        Assert.Equal(Fill(frame.Box, cell => Cube.Contains(cell) ? -3 : 0), frame.Fields[0].Values.ToArray());
        Assert.Equal(Fill(frame.Box, cell => above.Contains(cell) ? 2 : 0), frame.Fields[1].Values.ToArray());
    }

    [Theory]
    [InlineData("flame")]
    [InlineData("fuel")]
    public void A_field_on_other_voxels_is_resampled_onto_the_densitys(string name)
    {
        Affine coarse = Affine.Scale(new Double3(2)) with { Origin = new(-3, -3, -3) };
        float[] ramp = Fill(Cube, cell => 10 + coarse.Point(cell).X);
        Vdb(folder["a.vdb"], Constant(1), new Grid(name, Cube, ramp) { Transform = coarse });
        SmokeFrame frame = ReadSmoke(folder.Path, new() { Fields = [name] });

        Assert.All(Cells(Cube), cell => Assert.Equal(
            10 + cell.X, frame.Fields[0].Values.Span[frame.Box.IndexOf(cell.X, cell.Y, cell.Z)], 1e-4));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_fire_needs_no_smoke(bool hasEmptyDensity)
    {
        Grid[] fire = [Constant(2, "flames") with { Transform = Affine.Scale(new Double3(0.1)) }, Constant(3, "fuel")];
        Vdb(folder["a.vdb"], hasEmptyDensity ? [Constant(0), .. fire] : fire);
        var cache = SmokeCache.Open(folder.Path, new() { Fields = ["flame"] });
        SmokeFrame frame = cache.Read(1);

        Assert.Equal((Cube, 0, "density"), (frame.Box, frame.Mass(), cache.DensityName));
        Assert.Equal(Fill(Cube, _ => 2), Assert.Single(frame.Fields).Values.ToArray());
        Assert.Equal(0.1f, frame.Placement.IndexToWorld.M11);
        Assert.Empty(frame.Warnings);
    }

    [Fact]
    public void A_star_takes_every_other_scalar_but_distances_and_a_vectors_parts()
    {
        Vdb(folder["a.vdb"], Constant(1), Constant(2, "fuel"), Constant(3, "flames"), Constant(4, "vel.x"),
            Constant(5, "vel.y"), Constant(6, "collision") with { Class = "level set" });

        Assert.Equal(["flame", "fuel"], ReadSmoke(folder.Path, new() { Fields = ["*"] }).Fields.Select(f => f.Name));
    }

    [Theory]
    [InlineData("blender-smoke-uni", "flame", 1)]
    [InlineData("blender-smoke-adaptive", "flame_noise", 8)]
    public void Blenders_fields_come_from_its_other_files(string name, string flame, int cellsForOne)
    {
        string input = Repository.Corpus(name);
        var cache = SmokeCache.Open(input, new() { Fields = ["flame", "temperature"] });
        double heat = ReadSmoke(input, new() { DensityGrid = cellsForOne == 1 ? "heat" : "temperature" }).Mass();

        Assert.Equal([flame, "temperature"], [cache.FieldNames["flame"], cache.FieldNames["temperature"]]);
        Assert.Equal(1, cache.Read(cache.Frames[0]).Fields[1].Values.ToArray().Sum() / (cellsForOne * heat), 1e-3);
    }

    [Fact]
    public void A_field_of_the_wrong_size_is_refused()
    {
        SmokeField[] fields = [new("flame", new float[5], IsAmount: true)];

        Assert.Throws<ArgumentOutOfRangeException>(() => SmokeWriter.WriteVdb(
            folder["out.vdb"], Placement.Regular(Cube, 1), Cube, Fill(Cube, _ => 1), fields, new(), 1));
    }
}
