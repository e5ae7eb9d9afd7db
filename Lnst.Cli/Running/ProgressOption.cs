using System.CommandLine;
using Lnst.Cli.Options;

namespace Lnst.Cli.Running;

/// <summary><c>--progress</c>: who reads what a run prints.</summary>
internal sealed class ProgressOption
{
    private readonly Action<RunEvent>? observer;

    /// <summary>With JSON, all else that is printed from now on goes to standard error.</summary>
    public ProgressOption(ParseResult parsed)
    {
        string? style = parsed.GetValue(Option);
        if (style == "json")
        {
            observer = new ProgressJson(Console.Out).Observe;
            Console.SetOut(Console.Error);
        }
        else if (style is not null || !ProgressBar.IsAvailable)
        {
            observer = new ProgressLines(Console.Out, Console.Error) { ForOpenJd = style == "openjd" }.Observe;
        }
    }

    public static Option<string> Option { get; } = OneOf.Option(
        "--progress",
        "Reports progress as plain lines, as JSON lines, or as lines that OpenJD can read. "
        + "[default: a bar on a terminal, else lines]",
        ["lines", "json", "openjd"]);

    public RunReport Show(Func<Action<RunEvent>, RunReport> run) =>
        observer is null ? ProgressBar.Show(run) : run(observer);
}
