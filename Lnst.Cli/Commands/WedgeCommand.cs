using System.CommandLine;
using Avalonia.Platform;
using Lnst.Cli.Plugins;
using Lnst.Cli.Running;
using Lnst.Nodes;

namespace Lnst.Cli.Commands;

internal static class WedgeCommand
{
    private static readonly Option<string[]> Vary = new("--vary")
    {
        Description = "A parameter, named as for --set, and the values to try. Repeat this option to combine "
            + @"parameters. Write a comma within a value as \,",
        HelpName = "NAME=a,b,c",
        Required = true,
    };

    public static Command Create()
    {
        var command = new Command(
            "wedge", "Previews every combination of some values on one sheet, as in: --vary scale=0.5,1,2 --frames 10.")
        {
            GraphArguments.Graph,
            Vary,
        };
        RunArguments.AddTo(command);
        command.SetAction(Run);
        return command;
    }

    private static void Run(ParseResult parsed)
    {
        NodeCatalogue catalogue = PluginOption.Catalogue(parsed);
        GraphDocument graph = GraphArguments.Load(parsed, catalogue);
        string[] settings = parsed.GetValue(GraphArguments.Set) ?? [];
        var wedge = new Wedge(graph, catalogue, settings, [.. parsed.GetRequiredValue(Vary).Select(Parse)]);
        GraphArguments.WarnOfIgnored(settings.Where(wedge.Ignores));

        WedgeResult? result = null;
        string name = $"{Path.GetFileNameWithoutExtension(graph.FilePath) ?? "run"}-wedge";
        RunReport report = RunArguments.Execute(
            wedge.Plan, parsed, name, (options, stop) => (result = wedge.Run(options, EditorFont(), stop)).Report);

        string[] shared = [.. wedge.Plan.Nodes.Select(node => node.Id).Where(id => PlanUnion.OriginOf(id) == id)];
        Console.WriteLine();
        if (wedge.Count > 1 && shared.Length > 0)
            Console.WriteLine($"Computed only once: {string.Join(", ", shared)}.");
        Console.WriteLine($"Done in {RunWording.Duration(report.Elapsed)}. The sheet of "
            + $"{RunWording.Count(wedge.Count, "tile")} is {result!.Sheet}, and {Wedge.IndexName} has their values.");
        RunSummary.WriteWarnings([.. RunWording.Warnings(report.Messages)], Console.Out);
    }

    private static Variation Parse(string text)
    {
        try
        {
            return Variation.Parse(text);
        }
        catch (FormatException failure)
        {
            throw new UsageException($"--vary {failure.Message}");
        }
    }

    internal static byte[] EditorFont()
    {
        using Stream file = new StandardAssetLoader().Open(
            new Uri("avares://Avalonia.Fonts.Inter/Assets/Inter-Regular.ttf"));
        using var bytes = new MemoryStream();
        file.CopyTo(bytes);
        return bytes.ToArray();
    }
}
