using System.CommandLine;
using System.CommandLine.Parsing;
using Lnst.Cli.Commands;
using Lnst.Cli.Plugins;

namespace Lnst.Cli.Farm;

/// <summary>Shares the options of <c>lnst run</c> out between a job and its steps.</summary>
internal static class FarmOptions
{
    private static readonly Command Run = CreateRun();

    /// <summary>What decides the result, and so is fixed when the job is submitted.</summary>
    private static readonly string[] OfTheJob = ["--set", "--frames", "--out", "--seed", "--quality"];

    /// <summary>What only one process can do, or a job cannot do without.</summary>
    private static readonly string[] NotPassedOn = ["--no-cache", "--trace"];

    public static IEnumerable<Option> ForSubmit => Run.Options.Where(option => !NotPassedOn.Contains(option.Name));

    /// <summary>What may differ from one machine to another, such as the device and the threads.</summary>
    public static IEnumerable<Option> ForSteps =>
        Run.Options.Where(option => !OfTheJob.Contains(option.Name) && option.Name != "--no-cache");

    /// <summary>The steps' options that a command line gives, each as one word, and with paths absolute.</summary>
    public static IEnumerable<string> Given(ParseResult parsed) =>
        from option in ForSteps
        let result = parsed.GetResult(option)
        where result is { Implicit: false }
        from token in result.Tokens.DefaultIfEmpty()
        select token is null ? option.Name
            : $"{option.Name}={(option == PluginOption.Option ? Path.GetFullPath(token.Value) : token.Value)}";

    /// <summary>A step's command line as that of the run which it is.</summary>
    public static ParseResult AsRun(ParseResult step, params string[] ofTheJob)
    {
        ParseResult parsed = Run.Parse([.. ofTheJob, .. Given(step), "--no-cache"], step.Configuration);
        return parsed.Errors is [ParseError error, ..]
            ? throw new UsageException($"job.json is damaged: {error.Message} Submit the job again.")
            : parsed;
    }

    private static Command CreateRun()
    {
        var command = new Command("run");
        RunArguments.AddTo(command);
        return command;
    }
}
