using System.CommandLine;
using System.CommandLine.Parsing;
using Lnst.Cli.Plugins;
using Lnst.Cli.Running;
using Lnst.Cli.Telemetry;
using Lnst.Nodes;

namespace Lnst.Cli.Commands;

/// <summary>The options of every command that runs a graph.</summary>
internal static class RunArguments
{
    private const string RecordName = "run.json";
    private const int MostThreads = 1024;

    private static readonly Option<FrameSelection?> Frames = new("--frames")
    {
        Description = "The frames to run, as in 7, 1-100 or 1-100x2,120. [default: the graph's, or all]",
        HelpName = "FRAMES",
        CustomParser = ParseFrames,
    };

    private static readonly Option<string> Out = new("--out")
    {
        Description = "The folder for the results. [default: the graph's, or out/<graph name>]",
        HelpName = "DIR",
    };

    public static readonly Option<string> Device = new("--device")
    {
        Description = "Where to compute: auto, cpu, cuda or cuda:N.",
        HelpName = "DEVICE",
        DefaultValueFactory = _ => "auto",
    };

    public static readonly Option<int> Threads =
        WholeNumber.Option("--threads", "The CPU threads to compute on; 0 is every core.", 0, 0, MostThreads);

    private static readonly Option<int> Seed =
        WholeNumber.Option(
            "--seed", "The random seed, in place of the graph's. On the CPU the same seed gives the same result.",
            0, 0, int.MaxValue);

    private static readonly Option<string> Kernels = OneOf.Option(
        "--kernels",
        "The CPU's fused kernels, or the slower tensor operations that a GPU runs.",
        ["fused", "tensor"],
        usual: "fused");

    public static readonly Option<Quality> Effort = new("--quality")
    {
        Description = "Draft is a quick, coarse look. Final takes twice the steps. [default: the graph's]",
        HelpName = "draft|default|final",
        CustomParser = result =>
        {
            string text = result.Tokens[0].Value;
            if (text is not ("draft" or "default" or "final"))
                result.AddError($"--quality must be draft, default or final, not '{text}'.");
            return Enum.TryParse(text, ignoreCase: true, out Quality quality) ? quality : default;
        },
    };

    public static readonly Option<int> FramesInFlight = WholeNumber.Option(
        "--frames-in-flight",
        "How many frames may be under way at once. 1 takes the least memory.",
        new RunOptions().FramesInFlight,
        1,
        MostThreads);

    public static void AddTo(Command command)
    {
        Option[] options = [GraphArguments.Set, Frames, Out, Effort, Device, Threads, Seed, Kernels, FramesInFlight];
        foreach (Option option in options)
            command.Add(option);
        command.Add(LimitOptions.Memory);
        command.Add(LimitOptions.Ignore);
        command.Add(TraceFile.Option);
        command.Add(PluginOption.Option);
        command.Add(UserCache.Off);
        command.Add(ProgressOption.Option);
    }

    public static string OutputFolder(ParseResult parsed, string graphName, SavedOptions saved)
    {
        string folder = parsed.GetValue(Out) ?? saved.OutputFolder ?? Path.Combine("out", graphName);
        string whose = parsed.GetValue(Out) is null && saved.OutputFolder is not null ? "the graph's out" : "--out";
        return string.IsNullOrWhiteSpace(folder) || File.Exists(folder)
            ? throw new UsageException($"{whose} '{folder}' is not a folder. Name one; it need not exist yet.")
            : folder;
    }

    public static FrameSelection? FramesOf(ParseResult parsed, SavedOptions saved) =>
        parsed.GetValue(Frames) ?? saved.Frames;

    public static int SeedOf(ParseResult parsed, SavedOptions saved) =>
        parsed.GetResult(Seed) is { Implicit: false } ? parsed.GetValue(Seed) : saved.Seed ?? 0;

    public static Quality QualityOf(ParseResult parsed, SavedOptions saved) => parsed.GetResult(Effort) is not null
        ? parsed.GetValue(Effort)
        : Enum.Parse<Quality>(saved.Quality ?? nameof(Quality.Default), ignoreCase: true);

    /// <summary>Runs the plan as the options say, with progress and a closing summary.</summary>
    public static RunReport Run(
        GraphPlan plan, ParseResult parsed, RunRecord? repeats = null, string? name = null,
        Func<RunOptions, RunOptions>? adjust = null)
    {
        name ??= Path.GetFileNameWithoutExtension(repeats?.GraphFile ?? plan.Document.FilePath)!;
        RunReport report = Execute(plan, parsed, name, (options, cancellation) =>
        {
            options = options with { RecordName = RecordName, Repeats = repeats };
            return plan.Run(adjust?.Invoke(options) ?? options, cancellation);
        });
        RunSummary.Write(report, RecordName, Console.Out);
        return report;
    }

    /// <summary>Gives a run of the plan its options, its progress and its telemetry.</summary>
    public static RunReport Execute(
        GraphPlan plan, ParseResult parsed, string name, Func<RunOptions, CancellationToken, RunReport> run)
    {
        SavedOptions saved = plan.Document.SavedOptions;
        string folder = OutputFolder(parsed, name, saved);
        var progress = new ProgressOption(parsed);
        using var interruption = new Interruption();
        var kernels = Enum.Parse<Kernels>(parsed.GetValue(Kernels) ?? "fused", ignoreCase: true);
        var compute = Compute.Create(parsed.GetRequiredValue(Device), parsed.GetValue(Threads), kernels);
        compute = compute.WithQuality(QualityOf(parsed, saved));
        RunOptions options = compute.Configure(new RunOptions
        {
            OutputFolder = folder,
            Frames = FramesOf(parsed, saved),
            Seed = SeedOf(parsed, saved),
            FramesInFlight = parsed.GetValue(FramesInFlight),
            Setup = compute.SetupFor(plan),
            Store = UserCache.For(parsed),
            HostSettings = compute.HostSettings,
        }).WithLimits(parsed, compute);

        using var trace = TraceFile.Start(parsed);
        using var export = OtlpExport.Start(interruption.Token);
        Console.WriteLine($"Running {name} on {compute.Description}.");
        return progress.Show(observer => run(options with { Observer = observer }, interruption.Token));
    }

    private static FrameSelection? ParseFrames(ArgumentResult result)
    {
        try
        {
            return FrameSelection.Parse(result.Tokens[0].Value);
        }
        catch (FormatException failure)
        {
            result.AddError($"--frames: {failure.Message}");
            return null;
        }
    }
}
