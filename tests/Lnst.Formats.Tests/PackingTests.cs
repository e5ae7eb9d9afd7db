using System.Runtime.InteropServices;

namespace Lnst.Formats.Tests;

public class PackingTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 12)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_bounds_are_those_of_the_cells_that_are_not_zero(int seed)
    {
        var random = new Random(seed);
        var box = new Box(new(-5, 2, 9), new(random.Next(1, 50), random.Next(1, 6), random.Next(1, 6)));
        float[] values = [.. new float[box.Count].Select(_ => random.Next(2) == 0 ? 0f : -0f)];
        Box expected = default;
        for (int i = 0; i < seed % 5; i++)
        {
            Int3 cell = box.Min + new Int3(random.Next(box.Size.X), random.Next(box.Size.Y), random.Next(box.Size.Z));
            values[box.IndexOf(cell.X, cell.Y, cell.Z)] = i % 2 == 0 ? -float.Epsilon : 3;
            expected = expected.Union(new Box(cell, new Int3(1)));
        }

        Assert.Equal(expected, Voxels.NonZeroBounds(values, box));
    }

    // With a period of 512 nothing repeats, and only the exponents can be packed.
    [Theory]
    [InlineData(1, 0.1)]
    [InlineData(8, 0.1)]
    [InlineData(64, 0.2)]
    [InlineData(512, 0.8)]
    public void Floats_are_packed_as_far_as_they_repeat_and_come_back_whole(int period, double most)
    {
        var random = new Random(period);
        float[] motif = [.. new float[period].Select(_ => 1 + random.NextSingle() * 0.99f)];
        float[] values = [.. Enumerable.Range(0, 512).Select(i => motif[i % period])];
        byte[] plain = MemoryMarshal.AsBytes(values.AsSpan()).ToArray();
        byte[] chunk = new byte[plain.Length], unpacked = new byte[plain.Length];

        int size = Blosc.Compress(plain, 4, chunk);
        Blosc.Decompress(chunk.AsSpan(0, size), unpacked);

        Assert.InRange(size, 1, most * plain.Length);
        Assert.Equal(plain, unpacked);
    }

    [Fact]
    public void A_vdb_has_the_identifier_of_its_content()
    {
        using var folder = new ScratchFolder();
        var box = new Box(default, new Int3(30));
        byte[] Identifier(int changed)
        {
            float[] density = [.. Enumerable.Range(0, (int)box.Count).Select(i => i == changed ? 2f : 1)];
            SmokeWriter.WriteVdb(folder["1.vdb"], Placement.Regular(box, 1), box, density, new VdbOptions());
            return File.ReadAllBytes(folder["1.vdb"])[21..57];
        }

        Assert.Equal(Identifier(3), Identifier(3));
        Assert.NotEqual(Identifier(26_998), Identifier(26_999));
    }
}
