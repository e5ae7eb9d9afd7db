namespace Lnst.Cli.Running;

/// <summary>The words for a run's events that the bar, the plain lines and the summary share.</summary>
internal static class RunWording
{
    public static string Start(RunStarted start) => start.Frames.Count == 0
        ? "No source feeds the graph, so it runs once."
        : $"{Count(start.Frames.Count, "frame")}: {FrameSelection.Of(start.Frames)}";

    public static string Message(NodeMessage message) =>
        $"{(message.IsWarning ? "warning: " : "")}{message.NodeId}: {message.Text}";

    public static string Progress(RunProgress progress) =>
        $"{progress.FramesDone} of {Count(progress.FrameCount, "frame")} done"
        + (progress is { Remaining: { } left, Fraction: < 1 } ? $", about {Duration(left)} left" : "");

    public static string Count(int count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";

    public static string Duration(TimeSpan time) => TimeSpan.FromSeconds(Math.Ceiling(time.TotalSeconds)) switch
    {
        { TotalHours: >= 1 } whole => $"{(int)whole.TotalHours} h {whole.Minutes} min",
        { TotalMinutes: >= 1 } whole => $"{whole.Minutes} min {whole.Seconds} s",
        var whole => $"{whole.Seconds} s",
    };
}
