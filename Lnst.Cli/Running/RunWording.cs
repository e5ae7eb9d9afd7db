namespace Lnst.Cli.Running;

/// <summary>The words for a run's events that the bar, the plain lines and the summary share.</summary>
internal static class RunWording
{
    private const int MostWarningsOfANode = 3;

    public static string Start(RunStarted start) => start.Frames.Count == 0
        ? "No source feeds the graph, so it runs once."
        : $"{Count(start.Frames.Count, "frame")}: {FrameSelection.Of(start.Frames)}";

    public static string Message(NodeMessage message) =>
        $"{(message.IsWarning ? "warning: " : "")}{message.NodeId}: {message.Text}";

    /// <summary>A line for each warning. A node that warns at every frame must not bury the others.</summary>
    public static IEnumerable<string> Warnings(IEnumerable<NodeMessage> messages)
    {
        foreach (var node in messages.Where(message => message.IsWarning).Distinct().GroupBy(message => message.NodeId))
        {
            foreach (NodeMessage warning in node.Take(MostWarningsOfANode))
                yield return $"{node.Key}: {warning.Text}";
            if (node.Count() - MostWarningsOfANode is > 0 and int more)
                yield return $"{node.Key}: {Count(more, "more warning")} in the run's record.";
        }
    }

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
