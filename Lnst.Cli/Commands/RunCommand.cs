using System.CommandLine;

namespace Lnst.Cli.Commands;

internal static class RunCommand
{
    private static readonly string[] RecordedOptions = ["device", "threads", "kernels", "quality"];

    public static Command Create()
    {
        var command = new Command(
            "run", "Runs a graph, as in: lnst run smoke --set style=waves.png. Given a run.json, repeats that run.")
        {
            GraphArguments.Graph,
        };
        RunArguments.AddTo(command);
        command.SetAction(parsed =>
        {
            if (parsed.GetRequiredValue(GraphArguments.Graph) is var path && RunRecord.IsRecord(path))
                Repeat(RunRecord.Load(path), parsed);
            else
                RunArguments.Run(GraphArguments.Compile(parsed), parsed);
        });
        return command;
    }

    /// <summary>Runs with the record's value for each option that the command line leaves out.</summary>
    private static void Repeat(RunRecord record, ParseResult parsed)
    {
        string name = Path.GetFileNameWithoutExtension(record.GraphFile) ?? "run";
        (string Name, string? Value)[] recorded =
        [
            .. RecordedOptions.Select(option => (option, record.Setup.GetValueOrDefault(option))),
            ("frames", record.Frames?.ToString()),
            ("seed", NodeParameter.Spell(record.Seed)),
            ("out", Path.Combine("out", $"{name}-repeat")),
        ];
        IEnumerable<string> added =
            from option in recorded
            where option.Value is not null && parsed.GetResult($"--{option.Name}") is not { Tokens.Count: > 0 }
            select $"--{option.Name}={option.Value}";

        string[] words = [.. parsed.Tokens.Select(token => token.Value)];
        ParseResult merged =
            parsed.RootCommandResult.Command.Parse([words[0], .. added, .. words[1..]], parsed.Configuration);
        if (merged.Errors is [var error, ..])
            throw new UsageException($"{record.FilePath}: {error.Message} Give that option yourself.");
        RunArguments.Run(GraphArguments.Compile(merged), merged, record);
    }
}
