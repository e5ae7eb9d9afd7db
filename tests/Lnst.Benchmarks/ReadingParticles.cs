using System.Diagnostics;
using System.Numerics;
using Lnst.Formats;

namespace Lnst.Benchmarks;

/// <summary>Times writing, reading and tracking two frames of a vortex, shuffled and without ids.</summary>
internal static class ReadingParticles
{
    private const int Count = 2_000_000;

    public static void Run()
    {
        string folder = Directory.CreateTempSubdirectory("lnst-particles-").FullName;
        try
        {
            PointCloud[] frames = [Vortex(0), Vortex(1)];
            foreach (var (number, points) in frames.Index())
            {
                string path = Path.Combine(folder, $"vortex_{number}.bgeo");
                Time("write bgeo", () => ParticleWriter.Write(path, points, ParticleFormat.Bgeo));
            }

            var cache = ParticleCache.Open(folder, new ParticleOptions());
            var tracker = new ParticleTracker();
            long[][] ids = [[], []];
            foreach (int number in cache.Frames)
            {
                ParticleFrame? frame = null;
                Time("read bgeo", () => frame = cache.Read(number));
                Time("track", () => ids[number] = tracker.Identify(number, frame!));
                Array.Sort((int[])frame!.Points.Find("truth")!.Values, ids[number] = [.. ids[number]]);
            }
            Console.WriteLine($"{ids[0].Zip(ids[1]).Count(pair => pair.First == pair.Second)} of {Count} ids kept");
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    private static void Time(string name, Action action)
    {
        var watch = Stopwatch.StartNew();
        action();
        Console.WriteLine($"{name}: {watch.ElapsedMilliseconds} ms");
    }

    private static PointCloud Vortex(int frame)
    {
        var random = new Random(1);
        float[] positions = new float[3 * Count], velocity = new float[3 * Count];
        for (int i = 0; i < Count; i++)
        {
            var start = 2 * new Vector3(random.NextSingle(), random.NextSingle(), random.NextSingle()) - Vector3.One;
            float spin = 1 + start.Z;
            var at = Vector3.Transform(start, Matrix4x4.CreateRotationZ(spin * frame * 0.05f));
            at.CopyTo(positions, 3 * i);
            (spin * new Vector3(-at.Y, at.X, 0)).CopyTo(velocity, 3 * i);
        }
        int[] order = [.. Enumerable.Range(0, Count)], truth = [.. order];
        new Random(frame).Shuffle(order);
        return new PointCloud(positions, [new("v", 3, velocity), new("truth", 1, truth)]).Select(order);
    }
}
