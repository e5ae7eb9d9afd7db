using CsCheck;
using static Lnst.Formats.Tests.TestFiles;

namespace Lnst.Formats.Tests;

public sealed class BoxTests
{
    private static readonly Gen<Box> Boxes =
        Gen.Select(Triples(-4, 4), Triples(0, 5), (min, size) => new Box(min, size));

    [Fact]
    public void Boxes_behave_as_their_sets_of_cells() => Gen.Select(Boxes, Boxes).Sample((a, b) =>
    {
        Assert.Equal(Cells(a).Intersect(Cells(b)), Cells(a.Intersect(b)));
        Assert.Equal(Cells(b).All(a.Contains), a.Contains(b));
        Assert.True(a.Union(b).Contains(a) && a.Union(b).Contains(b));
        Assert.Equal(Enumerable.Range(0, (int)a.Count), Cells(a).Select(cell => a.IndexOf(cell.X, cell.Y, cell.Z)));
    });

    [Fact]
    public void A_huge_count_saturates() => Assert.Equal(long.MaxValue, new Box(default, new Int3(1 << 30)).Count);

    private static Gen<Int3> Triples(int low, int high) =>
        Gen.Int[low, high].Array[3].Select(values => new Int3(values[0], values[1], values[2]));
}
