using Lnst.Cli.Running;

namespace Lnst.Cli.Farm;

/// <summary>Keeps a running step's record up to date.</summary>
internal sealed class StepReporter
{
    private const int PercentStep = 5;

    private readonly Job job;
    private readonly Dictionary<string, IReadOnlyDictionary<int, string>> keys = [];
    private readonly List<NodeMessage> messages = [];
    private StepRecord record;

    public StepReporter(Job job, string step)
    {
        (this.job, Step) = (job, step);
        record = new StepRecord { State = StepRecord.Running, Attempts = (job.RecordOf(step)?.Attempts ?? 0) + 1 };
        job.Record(step, record);
    }

    public string Step { get; }

    /// <summary>In whole seconds, which is all that some file servers' clients agree on.</summary>
    public static string Stamp(string path) =>
        FileStamp.Of(path) is { } file ? FormattableString.Invariant($"{file.Bytes} {file.Modified:s}") : "absent";

    public void Observe(RunEvent happening)
    {
        if (happening is NodeStored node)
            keys[node.NodeId] = node.Keys;
        else if (happening is NodeMessage message)
            messages.Add(message);
        else if (happening is RunProgress progress && 100 * progress.Fraction >= record.Percent + PercentStep)
            job.Record(Step, record = record with { Percent = (int)(100 * progress.Fraction) });
    }

    public void Finish(IEnumerable<string> inputs, string? bake = null) => job.Record(Step, record with
    {
        State = StepRecord.Done,
        Lnst = Manifest.ThisLnst,
        Percent = 100,
        Warnings = [.. RunWording.Warnings(messages)],
        // The files that come with Lnst may lie elsewhere on another machine, and its version stands for them.
        Inputs = inputs.Where(path => !path.StartsWith(AppContext.BaseDirectory, StringComparison.Ordinal))
            .ToDictionary(path => path, Stamp),
        Bake = bake,
        Keys = keys,
    });

    public void Fail(Exception failure)
    {
        try
        {
            job.Record(Step, failure is OperationCanceledException
                ? record with { State = StepRecord.Interrupted }
                : record with { State = StepRecord.Failed, Error = failure.Message.Split('\n')[0] });
        }
        catch (IOException)
        {
            // A full disk must not hide the failure that it caused.
        }
    }
}
