using Lnst.Formats;
using Lnst.Nodes;

namespace Lnst.Cli.Errors;

/// <summary>Turns what went wrong into a message and an exit status.</summary>
internal static class ExitStatus
{
    public const int BadInput = 2;
    public const int Interrupted = 130;

    private const int Failed = 1;

    // A run that stops just as the process is ended under it is reported from two threads.
    private static int stops;

    public static bool IsBadInput(Exception failure) =>
        failure is UsageException or GraphException or NodeException or InvalidFileException;

    /// <summary>A run that ran out of memory may well succeed when tried again, which bad input never does.</summary>
    public static int Of(Exception failure) => failure is OperationCanceledException ? Interrupted
        : failure is not MemoryExhaustedException && IsBadInput(failure) ? BadInput
        : Failed;

    public static int Explain(Exception failure, TextWriter error)
    {
        if (failure is OperationCanceledException or MemoryExhaustedException && Interlocked.Increment(ref stops) > 1)
            return Of(failure);
        if (failure is OperationCanceledException)
            error.WriteLine("lnst: interrupted. The frames written so far are complete.");
        else if (IsBadInput(failure))
            error.WriteLine($"lnst: {failure.Message}");
        else
            ExplainUnforeseen(failure, error);
        return Of(failure);
    }

    private static void ExplainUnforeseen(Exception failure, TextWriter error)
    {
        // libtorch puts a native stack trace in its messages.
        error.WriteLine($"lnst: {failure.Message.Split('\n')[0]}");
        Exception cause = failure is NodeFailedException { InnerException: { } inner } ? inner : failure;
        error.WriteLine(cause switch
        {
            IOException or UnauthorizedAccessException => "Check the disk's free space and the folder's permissions.",
            _ when cause.GetBaseException() is DllNotFoundException missing => NativeRuntime.Explain(missing),
            _ when ProcessMemory.IsFailedAllocation(cause) => "Free some memory, or lower the resolution.",
            _ => $"This may be a defect in Lnst. Please report it with these details:{Environment.NewLine}{cause}",
        });
    }
}
