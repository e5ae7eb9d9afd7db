using System.CommandLine;
using System.Text.Json;
using Lnst.Formats;

namespace Lnst.Cli.Commands;

internal static class InfoCommand
{
    public static Command Create()
    {
        var file = new Argument<string>("FILE") { Description = "One file of volumes or particles, or a picture." };
        var json = new Option<bool>("--json") { Description = "Prints one JSON object." };
        var looks = new Option<bool>("--looks")
        {
            Description = "Lists the looks that a cache can take, the best first. FILE may be a folder or a pattern.",
        };
        var command = new Command("info", "Shows what a file holds, with its values as they are stored.")
        {
            file,
            json,
            looks,
        };
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(file);
            if (string.IsNullOrWhiteSpace(path))
                throw new UsageException("FILE is empty. Give a path.");
            bool asJson = parsed.GetValue(json);
            Console.WriteLine(parsed.GetValue(looks) ? LooksOf(path, asJson) : Summary(path, asJson));
        });
        return command;
    }

    private static string Summary(string path, bool asJson)
    {
        var summary = FileSummary.Read(path);
        return (asJson ? summary.ToJson() : summary.ToText()).TrimEnd();
    }

    private static string LooksOf(string input, bool asJson)
    {
        string[] looks = [.. Looks.For(input)];
        return asJson ? JsonSerializer.Serialize(new { looks }) : string.Join(Environment.NewLine, looks);
    }
}
