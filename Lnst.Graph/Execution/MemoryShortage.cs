using System.Globalization;

namespace Lnst.Graph;

/// <summary>How a run came to lack memory.</summary>
/// <param name="Used">The bytes that the process held.</param>
/// <param name="Circumstance">Words that follow that figure.</param>
/// <param name="Cause">The exception of a failed allocation.</param>
internal sealed record MemoryShortage(double Used, string Circumstance, Exception? Cause = null)
{
    /// <summary>The nodes that were at work.</summary>
    public IReadOnlyList<string> Nodes { get; init; } = [];

    /// <param name="use">The reading that stopped the run.</param>
    /// <param name="limit">The user's own limit, if it is that which the run has passed.</param>
    public static MemoryShortage Of(MemoryUse use, double? limit) => new(
        use.Used,
        limit is { } own
            ? $"over its limit of {Spell(own)}"
            : $"and the system had only {Spell(Math.Max(0, use.Left))} more to give");

    /// <summary>Null unless a failed allocation is among the failure's causes.</summary>
    public static MemoryShortage? Behind(Exception failure, MemoryGuard guard)
    {
        string? node = (failure as NodeFailedException)?.NodeId ?? (failure as NodeException)?.NodeId;
        string[] nodes = node is null ? [] : [node];
        for (Exception? cause = failure; cause is not null; cause = cause.InnerException)
        {
            if (guard.IsFailedAllocation(cause))
                return new(guard.Read().Used, "and a request for more failed", failure) { Nodes = nodes };
        }

        return null;
    }

    public MemoryExhaustedException Explain(IReadOnlyList<Stage> stages, IReadOnlyList<string> savings, bool resumes)
    {
        int[] finished = FinishedFrames(stages);
        string place = Nodes.Count == 0 ? "" : $" in node '{string.Join("' and '", Nodes)}'";
        string kept = finished.Length switch
        {
            0 => "No frame is finished.",
            1 => $"Frame {FrameSelection.Of(finished)} is finished and kept.",
            _ => $"Frames {FrameSelection.Of(finished)} are finished and kept.",
        };
        string remedy = savings.Count == 0
            ? "Give it more memory."
            : $"Lower {string.Join(", or ", savings)}, or give it more memory.";
        string next = resumes
            ? "The same command resumes from there, unless a setting that changes the result is changed."
            : "This run had no disk cache, so the next one starts over.";
        return new MemoryExhaustedException(
            $"The run ran out of memory{place}: it was using {Spell(Used)}, {Circumstance}. {kept} {remedy} {next}",
            Used,
            finished,
            Cause);
    }

    // A sink takes its frames in order.
    private static int[] FinishedFrames(IReadOnlyList<Stage> stages)
    {
        var (done, open) = (new SortedSet<int>(), new HashSet<int>());
        foreach (Stage stage in stages)
        {
            if (stage.Plan is not { Type.Kind: NodeKind.Sink, IsConstant: false })
                continue;
            int count = stage.FramesDone;
            done.UnionWith(stage.Frames[..count]);
            open.UnionWith(stage.Frames[count..]);
        }

        done.ExceptWith(open);
        return [.. done];
    }

    private static string Spell(double bytes) => bytes >= 1e9
        ? string.Create(CultureInfo.InvariantCulture, $"{bytes / 1e9:0.0#} GB")
        : string.Create(CultureInfo.InvariantCulture, $"{Math.Ceiling(bytes / 1e6):0} MB");
}
