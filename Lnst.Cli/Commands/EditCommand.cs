using System.CommandLine;
using Lnst.Editor;
using Lnst.Nodes;

namespace Lnst.Cli.Commands;

internal static class EditCommand
{
    public static Command Create()
    {
        var graph = new Argument<string?>("GRAPH")
        {
            Description = "A .lnst or .lnstb file, or the name of a shipped graph to start from.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var command = new Command("edit", "Opens the visual editor.") { graph, RunArguments.Device };
        command.SetAction(parsed => Edit(parsed.GetValue(graph), parsed.GetRequiredValue(RunArguments.Device)));
        return command;
    }

    // A method of its own, so that no other command loads the editor's assemblies.
    private static void Edit(string? graph, string device)
    {
        if (graph is not null && !File.Exists(graph) && ShippedGraphs.Names.Contains(graph))
            graph = ShippedGraphs.PathOf(graph);
        try
        {
            EditorHost.Run(new EditorOptions(BuiltIn.Catalogue)
            {
                Graph = graph is null ? null : GraphDocument.Load(graph),
                Templates = [.. ShippedGraphs.Names.Select(ShippedGraphs.PathOf)],
                Device = device,
            });
        }
        catch (PlatformNotSupportedException failure)
        {
            throw new UsageException(failure.Message);
        }
    }
}
