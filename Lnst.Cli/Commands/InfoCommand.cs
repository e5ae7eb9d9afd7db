using System.CommandLine;
using Lnst.Formats;

namespace Lnst.Cli.Commands;

internal static class InfoCommand
{
    public static Command Create()
    {
        var file = new Argument<string>("FILE") { Description = "One file of volumes or particles, or a picture." };
        var json = new Option<bool>("--json") { Description = "Prints one JSON object." };
        var command = new Command("info", "Shows what a file holds, with its values as they are stored.")
        {
            file,
            json,
        };
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(file);
            if (string.IsNullOrWhiteSpace(path))
                throw new UsageException("FILE is empty. Give a path.");
            var summary = FileSummary.Read(path);
            Console.WriteLine((parsed.GetValue(json) ? summary.ToJson() : summary.ToText()).TrimEnd());
        });
        return command;
    }
}
