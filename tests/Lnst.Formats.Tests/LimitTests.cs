using System.Text;
using static Lnst.Formats.Tests.TestFiles;

namespace Lnst.Formats.Tests;

public sealed class LimitTests : IDisposable
{
    private static readonly Dictionary<string, byte[]> Liars = new()
    {
        ["npy"] = Npy("600, 600, 600", 1),
        ["npz"] = Npz(("x", Npy("600, 600, 600", 1))),
        ["uni"] = Gzip([.. "MNT3"u8, .. Ints(600, 600, 600, 1, 1, 4), .. new byte[300]]),
        ["pp.uni"] = Gzip([.. "PB02"u8, .. Ints(200_000_000, 8, 8, 8, 0, 16), .. new byte[300]]),
        ["vdb"] = [.. " BDV"u8, .. Ints(0, 224, 10, 0), 1, .. new byte[36], .. Ints(1, 2_000_000_000, 0, 0)],
        ["bgeo"] = [.. "BgeoV"u8, 0, 0, 0, 5, 0x0f, 0, 0, 0, .. new byte[60]],
        ["json.bgeo"] = [0x7f, .. "NSJb["u8, 0x40, 0x19, 0xf4, .. Ints(500_000_000), 0],
        ["lnstp"] = [0x95, 0xa5, .. "lnstp"u8, 1, 0xce, 8, 0, 0, 0, 0xc6, 0x60, 0, 0, 0, 0],
        ["ply"] = Claiming("ply", "vertex 2", "vertex 200000000"),
        ["vtk"] = Claiming("vtk", "POINTS 2", "POINTS 200000000"),
        ["vtp"] = Claiming("vtp", "NumberOfPoints=\"1\"", "NumberOfPoints=\"200000000\""),
        ["classic.geo"] = Claiming("classic.geo", "NPoints 2", "NPoints 200000000"),
        ["geo"] = Claiming("geo", "\"pointcount\", 2", "\"pointcount\", 200000000"),
        ["bmp"] = [.. "BM"u8, .. Ints(100, 0, 54, 40, 11000, 11000, 0x180001, 0, 0, 0, 0, 0, 0, 0)],
    };

    private readonly ScratchFolder folder = new();

    public static TheoryData<string> LiarNames => [.. Liars.Keys];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(LiarNames))]
    public void A_header_that_claims_more_than_its_file_holds_costs_no_memory(string name)
    {
        string path = folder.Save("a." + name, Liars[name]);
        Assert.Matches("truncated|damaged|claims", CheapRefusal(() => FileSummary.Read(path)));
    }

    [Theory]
    [InlineData(8192)]
    [InlineData(1 << 27)]
    public void Two_voxels_far_apart_are_not_made_dense(int distance)
    {
        // Moving a tree's first root node is far cheaper than building the grid in between.
        var box = new Box(new Int3(-1), new Int3(2));
        Grid grid = new("density", box, Fill(box, cell => cell == box.Min || cell == default ? 1 : 0));
        byte[] bytes = File.ReadAllBytes(Vdb(folder["a.vdb"], grid));
        int origin = bytes.AsSpan().IndexOf(Ints(-4096, -4096, -4096));
        Ints(-distance, -distance, -distance).CopyTo(bytes, origin);
        folder.Save("a.vdb", bytes);

        Assert.Contains("too sparse", CheapRefusal(() => ReadSmoke(folder.Path)));
        Assert.Contains("\"active_voxels\": 2,", FileSummary.Read(folder["a.vdb"]).ToJson());
    }

    [Fact]
    public void A_tile_too_large_to_be_dense_is_summarised_but_not_loaded()
    {
        byte[] empty = File.ReadAllBytes(Vdb(folder["a.vdb"], Constant(0)));
        byte[] bytes = [.. empty[..^8], .. Ints(1, 0, 0, 0, 0), .. BitConverter.GetBytes(1f), 1];
        bytes[20] = 0; // no offsets, so that the grid may grow
        folder.Save("a.vdb", bytes);
        Assert.Contains($"\"active_voxels\": {1L << 36},", FileSummary.Read(folder["a.vdb"]).ToJson());
        Assert.Contains("too large", CheapRefusal(() => ReadSmoke(folder.Path)));
    }

    [Theory]
    [InlineData("\u007fNSJb", "[")]
    [InlineData("[\"fileversion\",", "[")]
    [InlineData("<VTKFile>", "<a>")]
    public void Endless_nesting_is_refused(string start, string open)
    {
        string path = folder.Save("a", start + string.Concat(Enumerable.Repeat(open, 100_000)));
        Assert.Contains("64", Refusal(() => FileSummary.Read(path)));
    }

    private static byte[] Ints(params int[] values) => [.. values.SelectMany(BitConverter.GetBytes)];

    private static byte[] Claiming(string format, string truth, string lie) =>
        Encoding.UTF8.GetBytes(TextSamples.ByExtension[format].Replace(truth, lie));

    private static string CheapRefusal(Func<object> read)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        string message = Refusal(read);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 8 << 20);
        return message;
    }
}
