namespace Lnst.Cli.Running;

/// <summary>Progress for a log: a plain line for each finished frame, and for every five percent.</summary>
internal sealed class ProgressLines(TextWriter output, TextWriter error)
{
    private const int PercentStep = 5;

    private int percentShown;
    private int framesShown;

    /// <summary>Whether each line of progress is repeated in the form that OpenJD's workers look for.</summary>
    public bool ForOpenJd { get; init; }

    public void Observe(RunEvent happening)
    {
        switch (happening)
        {
            case RunStarted start:
                output.WriteLine(RunWording.Start(start));
                break;
            case NodeMessage message:
                (message.IsWarning ? error : output).WriteLine(RunWording.Message(message));
                break;
            case RunProgress progress:
                int percent = (int)(100 * progress.Fraction);
                if (progress.FramesDone > framesShown || percent >= Math.Min(100, percentShown + PercentStep))
                {
                    (percentShown, framesShown) = (percent, progress.FramesDone);
                    output.WriteLine($"Progress: {percent}% ({RunWording.Progress(progress)})");
                    if (ForOpenJd)
                        output.WriteLine($"openjd_progress: {percent}");
                }

                break;
        }
    }
}
