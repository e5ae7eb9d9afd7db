using System.CommandLine;
using Lnst.Formats;

namespace Lnst.Cli.Telemetry;

/// <summary><c>--trace</c>: writes a run's timeline when it ends, however it ends.</summary>
internal sealed class TraceFile : IDisposable
{
    private readonly Timeline timeline = new();
    private readonly string path;

    private TraceFile(string path) => this.path = path;

    public static Option<string> Option { get; } = new("--trace")
    {
        Description = "Writes a timeline of the run, which you can open in Perfetto.",
        HelpName = "FILE.json",
    };

    /// <summary>Null where no trace is asked for.</summary>
    public static TraceFile? Start(ParseResult parsed)
    {
        if (parsed.GetValue(Option) is not { } path)
            return null;
        if (!path.EndsWith(".json", StringComparison.OrdinalIgnoreCase)
            || Path.GetFileName(path).Equals("run.json", StringComparison.OrdinalIgnoreCase))
        {
            throw new UsageException($"--trace '{path}' needs a name that ends in .json, but not run.json.");
        }

        // Writing it now shows that it can be written, before any frame has been paid for.
        var trace = new TraceFile(path);
        if (trace.Save() is not { } error)
            return trace;
        trace.timeline.Dispose();
        throw new UsageException($"{error} Give --trace another name.");
    }

    public void Dispose()
    {
        timeline.Dispose();
        if (Save() is { } error)
            Console.Error.WriteLine($"warning: {error}");
    }

    /// <summary>Returns what went wrong, if anything.</summary>
    private string? Save()
    {
        try
        {
            if (Path.Exists(path) && !HoldsTrace())
                return $"{path} is there already, and is not a trace.";
            AtomicFile.Write(path, timeline.Write);
            return null;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return $"cannot write the trace {path}: {failure.Message}";
        }
    }

    private bool HoldsTrace()
    {
        using FileStream file = File.OpenRead(path);
        Span<byte> start = stackalloc byte[Timeline.Opening.Length];
        // An empty file, as from mktemp, has nothing to lose.
        return file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false) == 0
            || start.SequenceEqual(Timeline.Opening);
    }
}
