using System.Diagnostics;
using System.Text.Json;
using Lnst.Formats;

namespace Lnst.Benchmarks;

/// <summary>Times reading a scene's last frame as npz and VDB, against NumPy and pyopenvdb, and writing it.</summary>
internal static class Reading
{
    private const int Runs = 5;

    public static void Run(string scene)
    {
        var arrays = SmokeCache.Open(scene, new SmokeOptions());
        int last = arrays.Frames[^1];
        SmokeFrame frame = arrays.Read(last);
        string folder = Directory.CreateTempSubdirectory("lnst-reading-").FullName;
        try
        {
            string vdb = Path.Combine(folder, "frame.vdb"), result = Path.Combine(folder, "result");
            Dictionary<string, double> theirs = RunPython(scene, vdb, frame.Box);
            var grids = SmokeCache.Open(vdb, new SmokeOptions());
            static IEnumerable<float> Smoke(SmokeFrame read) => read.Density.ToArray().Where(value => value != 0);
            if (!Smoke(grids.Read(1)).SequenceEqual(Smoke(frame)))
                throw new InvalidOperationException("The two copies of the scene differ.");

            void Row(string name, Action action)
            {
                double ours = Median(action);
                Console.WriteLine(theirs.TryGetValue(name, out double other)
                    ? FormattableString.Invariant($"| {name} | {ours:0} | {other:0} | {ours / other:0.00} |")
                    : FormattableString.Invariant($"| {name} | {ours:0} | | |"));
            }

            Console.WriteLine("| Median of 5, ms | Lnst | NumPy or pyopenvdb | Ratio |\n|---|---|---|---|");
            Row("npz density", () => arrays.Read(last, withVelocity: false));
            Row("npz density and velocity", () => arrays.Read(last));
            Row("VDB density", () => grids.Read(1, withVelocity: false));
            Row("VDB density and velocity", () => grids.Read(1));
            Row("write npz", () => SmokeWriter.WriteNpz(result, frame.Placement, frame.Box, frame.Density.Span));
            Row("write VDB", () => SmokeWriter.WriteVdb(result, frame.Placement, frame.Box, frame.Density.Span, new()));
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    private static double Median(Action action)
    {
        action();
        return Enumerable.Range(0, Runs).Select(_ =>
        {
            long start = Stopwatch.GetTimestamp();
            action();
            return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
        }).Order().ElementAt(Runs / 2);
    }

    private static Dictionary<string, double> RunPython(string scene, string vdb, Box box)
    {
        string script = Path.Combine(AppContext.BaseDirectory, "Reading.py");
        string corners = JsonSerializer.Serialize<int[]>(
            [box.Min.X, box.Min.Y, box.Min.Z, box.Size.X, box.Size.Y, box.Size.Z]);
        var start = new ProcessStartInfo("/usr/bin/python3", [script, scene, vdb, corners]);
        start.RedirectStandardOutput = true;
        using Process python = Process.Start(start)!;
        return JsonSerializer.Deserialize<Dictionary<string, double>>(python.StandardOutput.ReadToEnd())!;
    }
}
