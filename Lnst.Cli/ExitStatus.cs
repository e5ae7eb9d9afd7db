using Lnst.Formats;

namespace Lnst.Cli;

/// <summary>Turns what went wrong into a message and an exit status.</summary>
internal static class ExitStatus
{
    public const int BadInput = 2;
    public const int Interrupted = 130;

    private const int Failed = 1;

    // A run that stops just at its deadline is reported from two threads.
    private static int interruptions;

    public static bool IsBadInput(Exception failure) =>
        failure is UsageException or GraphException or NodeException or InvalidFileException;

    public static int Explain(Exception failure, TextWriter error)
    {
        if (failure is OperationCanceledException)
        {
            if (Interlocked.Increment(ref interruptions) == 1)
                error.WriteLine("lnst: interrupted. The frames written so far are complete.");
            return Interrupted;
        }

        if (IsBadInput(failure))
        {
            error.WriteLine($"lnst: {failure.Message}");
            return BadInput;
        }

        // libtorch puts a native stack trace in its messages.
        error.WriteLine($"lnst: {failure.Message.Split('\n')[0]}");
        Exception cause = failure is NodeFailedException { InnerException: { } inner } ? inner : failure;
        error.WriteLine(cause switch
        {
            IOException or UnauthorizedAccessException => "Check the disk's free space and the folder's permissions.",
            OutOfMemoryException => "Free some memory, or run with --frames-in-flight 1.",
            _ => $"This may be a defect in Lnst. Please report it with these details:{Environment.NewLine}{cause}",
        });
        return Failed;
    }
}
