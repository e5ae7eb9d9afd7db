// Passes files through Lnst.Formats unchanged, so that the checks can compare both ends with other programs' eyes.
using System.Globalization;
using Lnst.Formats;

switch (args)
{
    case ["info", .. var files]:
        Console.WriteLine($"[{string.Join(',', files.Select(file => FileSummary.Read(file).ToJson()))}]");
        return 0;
    case ["smoke", var input, var folder]:
        CopySmoke(SmokeCache.Open(input, new SmokeOptions()), folder);
        return 0;
    case ["sparse", var input, var folder]:
        CopySparse(SmokeCache.Open(input, new SmokeOptions { Fields = ["*"] }), folder);
        return 0;
    case ["particles", var input, var folder]:
        var cache = ParticleCache.Open(input, new ParticleOptions());
        PointCloud points = cache.Read(cache.Frames[^1]).Points;
        foreach (ParticleFormat format in Enum.GetValues<ParticleFormat>())
            ParticleWriter.Write(Path.Combine(folder, "points" + ParticleWriter.Extension(format)), points, format);
        return 0;
    case ["animate", var output, var rate, .. var images]:
        using (var animation = new AnimatedPng(output, float.Parse(rate, CultureInfo.InvariantCulture)))
        {
            foreach (string image in images)
                animation.Add(Picture.Read(image));
            animation.Finish();
        }
        return 0;
    default:
        Console.Error.WriteLine(
            "usage: info FILE... | smoke IN DIR | sparse IN DIR | particles IN DIR | animate OUT FPS IMAGE...");
        return 2;
}

static void CopySmoke(SmokeCache cache, string folder)
{
    foreach (int number in cache.Frames)
    {
        SmokeFrame frame = cache.Read(number, withVelocity: false);
        var (placement, box, density) = (frame.Placement, frame.Box, frame.Density.ToArray());
        string Name(string kind) => Path.Combine(folder, $"{kind}_{number:0000}");
        float[] colour = [.. density, .. density.Select(value => 2 * value), .. density.Select(_ => 0.5f)];
        SmokeWriter.WriteVdb(Name("float") + ".vdb", placement, box, density, new VdbOptions());
        SmokeWriter.WriteVdb(Name("half") + ".vdb", placement, box, density, new VdbOptions { Half = true }, colour);
        SmokeWriter.WriteNpz(Name("array") + ".npz", placement, box, density);
    }
}

// Doubles the density, which tells the frame's voxels from the strays, and prints each frame's number of blocks.
static void CopySparse(SmokeCache cache, string folder)
{
    foreach (int number in cache.Frames)
    {
        SmokeFrame frame = cache.ReadSparse(number);
        float[] doubled = [.. frame.Density.ToArray().Select(value => 2 * value)];
        string path = Path.Combine(folder, $"sparse_{number:0000}.vdb");
        SmokeWriter.WriteVdb(path, frame.Placement, frame.Region, doubled, frame.Fields, new VdbOptions(), 1);
        Console.WriteLine(frame.Region.Blocks.Count);
    }
}
