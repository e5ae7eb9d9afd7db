using System.CommandLine;
using Lnst.Cli.Plugins;
using Lnst.Cli.Reference;

namespace Lnst.Cli.Commands;

internal static class ValidateCommand
{
    public static Command Create()
    {
        var command = new Command("validate", "Checks a graph without running it, and lists its exposed parameters.")
        {
            GraphArguments.Graph,
            GraphArguments.Set,
            PluginOption.Option,
        };
        command.SetAction(
            parsed => Describe(GraphArguments.Compile(parsed), PluginOption.Catalogue(parsed), Console.Out));
        return command;
    }

    private static void Describe(GraphPlan plan, NodeCatalogue catalogue, TextWriter output)
    {
        GraphDocument graph = plan.Document;
        output.WriteLine(
            $"{graph.FilePath} has no errors. {plan.Nodes.Count} of its {plan.Expanded.Nodes.Count} nodes would run.");
        foreach (NodeMessage note in plan.Notes)
            output.WriteLine($"{note.NodeId}: {note.Text}");
        if (graph.Description.Length > 0)
            TextLayout.WriteParagraph(output, graph.Description);
        TextLayout.WriteSection(
            output,
            "Parameters for --set",
            graph.Exposed.Select(exposed => (Setting(graph, catalogue, exposed), exposed.Help)));
    }

    private static string Setting(GraphDocument graph, NodeCatalogue catalogue, ExposedParameter exposed)
    {
        try
        {
            return $"{exposed.Name}={graph.SettingOf(catalogue, exposed.Name)}";
        }
        catch (FormatException)
        {
            // A bypassed node of unknown type is no error, but nothing is known of its parameters.
            return exposed.Name;
        }
    }
}
