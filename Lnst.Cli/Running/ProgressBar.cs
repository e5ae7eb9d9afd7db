using Spectre.Console;

namespace Lnst.Cli.Running;

/// <summary>Progress for a terminal: one bar with the time remaining, and messages above it.</summary>
internal static class ProgressBar
{
    public static bool IsAvailable =>
        !Console.IsOutputRedirected && AnsiConsole.Profile.Capabilities is { Interactive: true, Ansi: true };

    public static RunReport Show(Func<Action<RunEvent>, RunReport> run) => AnsiConsole.Progress()
        .AutoClear(true)
        .Columns(
            new SpinnerColumn(),
            new ProgressBarColumn { Width = 20 },
            new PercentageColumn(),
            new TaskDescriptionColumn { Alignment = Justify.Left })
        .Start(context =>
        {
            ProgressTask bar = context.AddTask("opening", maxValue: 1);
            return run(happening => Observe(bar, happening));
        });

    private static void Observe(ProgressTask bar, RunEvent happening)
    {
        switch (happening)
        {
            case RunStarted start:
                AnsiConsole.WriteLine(RunWording.Start(start));
                bar.Description = "starting";
                break;
            case NodeMessage message:
                var style = new Style(message.IsWarning ? Color.Yellow : Color.Default);
                AnsiConsole.Write(new Text($"{RunWording.Message(message)}\n", style));
                break;
            case RunProgress progress:
                bar.Value = progress.Fraction;
                bar.Description = RunWording.Progress(progress);
                break;
        }
    }
}
