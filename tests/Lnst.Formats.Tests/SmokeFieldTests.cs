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

        IReadOnlyList<StoredGrid> grids = StoredGrid.List(folder["out.vdb"]);
        Assert.Equal(
            [("density", 1, 1f), ("flame", 1, 5f), ("Cd", 3, 6f), ("fuel", 1, 4f)],
            grids.Select(grid => (grid.Name, grid.Components, grid.Read(Cube).Values[0])));
    }

    [Fact]
    public void A_field_of_the_wrong_size_is_refused()
    {
        SmokeField[] fields = [new("flame", new float[5], IsAmount: true)];

        Assert.Throws<ArgumentOutOfRangeException>(() => SmokeWriter.WriteVdb(
            folder["out.vdb"], Placement.Regular(Cube, 1), Cube, Fill(Cube, _ => 1), fields, new(), 1));
    }
}
