namespace Lnst.Formats.Tests;

public sealed class RegionTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 48)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Blocks_are_disjoint_whole_tiles_that_cover_the_boxes(int seed)
    {
        Box[] boxes = Scattered(seed);
        var region = Region.Round(boxes);
        Box bounds = boxes.Aggregate((all, box) => all.Union(box));
        Assert.Equal(bounds, region.Bounds);
        Assert.All(boxes, box => Assert.Equal(box.Count, region.Blocks.Sum(block => block.Intersect(box).Count)));

        long start = 0;
        foreach (var (index, block) in region.Blocks.Index())
        {
            Assert.Single(region.Blocks, other => !other.Intersect(block).IsEmpty);
            Assert.Equal(start, region.Start(index));
            start += block.Count;
            for (int axis = 0; axis < 3; axis++)
            {
                Assert.True(block.Min[axis] % Region.TileSide == 0 || block.Min[axis] == bounds.Min[axis]);
                Assert.True(block.Max[axis] % Region.TileSide == 0 || block.Max[axis] == bounds.Max[axis]);
            }
        }
        Assert.Equal(start, region.Count);
        Assert.True(region.IsBox || region.Count < bounds.Count / 4);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Neither_the_order_of_the_boxes_nor_repeats_matter(int seed)
    {
        Box[] boxes = Scattered(seed), shuffled = [.. boxes, .. boxes[..2], default];
        new Random(seed).Shuffle(shuffled);
        Assert.Equal(Region.Round(boxes).Blocks, Region.Round(shuffled).Blocks);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Touching_finds_what_a_search_of_all_blocks_finds(int seed)
    {
        var region = Region.Round(Scattered(seed));
        foreach (Box box in Scattered(seed).Select((box, i) => box.Grow(7 * i)).Concat(Scattered(seed + 4)))
        {
            IEnumerable<int> all = Enumerable.Range(0, region.Blocks.Count);
            Assert.Equal(all.Where(i => !region.Blocks[i].Intersect(box).IsEmpty), region.Touching(box));
        }
    }

    [Fact]
    public void The_samples_include_single_blocks_and_several_both_flat_and_deep()
    {
        IEnumerable<Region> regions = Enumerable.Range(0, 48).Select(seed => Region.Round(Scattered(seed)));
        Assert.Equal(4, regions.Select(region => (region.IsBox, region.Bounds.Size.Z == 1)).Distinct().Count());
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void A_thin_sheet_is_split_whichever_way_it_faces(int normal)
    {
        Int3 InPlane(int along, int across) =>
            new(normal == 0 ? across : along, normal == 1 ? across : along, normal == 2 ? across : along);
        var line = Enumerable.Range(0, 100).Select(i => new Box(InPlane(20 * i, 3), InPlane(100, 1)));
        Assert.False(Region.Round(line).IsBox);
    }

    [Fact]
    public void A_diagonal_ten_times_as_long_has_about_ten_times_the_voxels()
    {
        static long Voxels(int length) =>
            Region.Round(Enumerable.Range(0, length).Select(i => new Box(new Int3(i - 300), new Int3(24)))).Count;
        Assert.InRange((double)Voxels(6400) / Voxels(640), 8, 12);
    }

    [Fact]
    public void No_boxes_make_one_empty_block()
    {
        var region = Region.Round([]);
        Assert.Equal((true, 0), (region.IsBox, region.Count));
        Assert.Empty(region.Touching(new Box(new Int3(-9), new Int3(18))));
    }

    [Fact]
    public void A_refined_region_covers_the_same_space()
    {
        var region = Region.Round(Scattered(3));
        Assert.Equal(
            region.Blocks.Select(block => new Box(block.Min * 3, block.Size * 3)), region.Refined(new Int3(3)).Blocks);
    }

    /// <summary>Boxes on both sides of zero, from crowded to far apart. One seed in three is flat.</summary>
    private static Box[] Scattered(int seed)
    {
        var random = new Random(seed);
        int reach = ((int[])[20, 90, 600, 50_000])[seed % 4];
        Int3 Next(int least, int most, int flat) =>
            new(random.Next(least, most), random.Next(least, most), seed % 3 == 2 ? flat : random.Next(least, most));
        int count = random.Next(2, 60);
        return [.. Enumerable.Range(0, count).Select(_ => new Box(Next(-reach, reach, -3), Next(1, 40, 1)))];
    }
}
