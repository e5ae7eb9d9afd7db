using System.Diagnostics;
using System.Text.Json.Nodes;
using Lnst.Cli.Installation;

namespace Lnst.Cli.Bench;

/// <summary>What one run of lnst took, in a process of its own and with an empty cache.</summary>
/// <param name="Seconds">For a frame, over the whole process.</param>
/// <param name="PeakBytes">The most memory that the process had resident.</param>
/// <param name="Stages">Seconds for a frame in each type of node. They overlap, so their sum may be larger.</param>
/// <param name="Particles">The mean count, summed over the fluids.</param>
/// <param name="Compute">The device and threads, in words.</param>
internal sealed record Timing(
    double Seconds, long PeakBytes, IReadOnlyDictionary<string, double> Stages, double Particles, string Compute)
{
    public static Timing Of(IEnumerable<string> arguments, string folder, int frames, CancellationToken cancellation)
    {
        string[] command = [.. OwnCommand.Words, .. arguments, "--out", folder];
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["LNST_CACHE"] = Path.Combine(folder, "cache") },
        };
        var clock = Stopwatch.StartNew();
        using Process run = Process.Start(start)!;
        using CancellationTokenRegistration stop = cancellation.Register(run.Kill);
        Task<string> errors = run.StandardError.ReadToEndAsync(CancellationToken.None);
        _ = run.StandardOutput.ReadToEndAsync(CancellationToken.None);
        long peak = 0;
        while (!run.WaitForExit(TimeSpan.FromMilliseconds(100)))
            peak = Math.Max(peak, Resident(run));
        double seconds = clock.Elapsed.TotalSeconds;
        cancellation.ThrowIfCancellationRequested();
        if (run.ExitCode != 0)
        {
            string cause = errors.Result.Trim().Replace("lnst: ", "", StringComparison.Ordinal);
            throw run.ExitCode == ExitStatus.BadInput
                ? new UsageException(cause)
                : new InvalidOperationException($"The run ended with status {run.ExitCode}. {cause}");
        }

        JsonNode record = JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "run.json")))!;
        JsonNode[] nodes = [.. record["nodes"]!.AsObject().Select(node => node.Value!)];
        var stages = nodes.GroupBy(node => (string)node["type"]!)
            .ToDictionary(type => type.Key, type => type.Sum(node => (double)node["seconds"]!) / frames);
        double particles = nodes.Select(node => node["measurements"]!["particles"]).OfType<JsonObject>()
            .Sum(byFrame => byFrame.Average(frame => (double)frame.Value!));
        return new Timing(seconds / frames, peak, stages, particles, (string)record["host"]!["compute"]!);
    }

    /// <summary>The system's own high-water mark where it keeps one.</summary>
    private static long Resident(Process run)
    {
        try
        {
            run.Refresh();
            return Math.Max(run.PeakWorkingSet64, run.WorkingSet64);
        }
        catch (InvalidOperationException)
        {
            // It has just ended.
            return 0;
        }
    }
}
