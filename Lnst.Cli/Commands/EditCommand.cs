using System.CommandLine;
using Lnst.Cli.Installation;
using Lnst.Cli.Plugins;
using Lnst.Cli.Running;
using Lnst.Cli.Telemetry;
using Lnst.Editor;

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
        var command = new Command("edit", "Opens the visual editor.")
        {
            graph,
            RunArguments.Device,
            PluginOption.Option,
            UserCache.Off,
        };
        command.SetAction(parsed => Edit(parsed.GetValue(graph), parsed));
        return command;
    }

    // A method of its own, so that no other command loads the editor's assemblies.
    private static void Edit(string? graph, ParseResult parsed)
    {
        if (graph is not null && !File.Exists(graph) && ShippedGraphs.Names.Contains(graph))
            graph = ShippedGraphs.PathOf(graph);
        // Its "nodes" would pass for a graph without wires, and Save would overwrite it.
        if (graph is not null && RunRecord.IsRecord(graph))
            throw new UsageException($"{graph} is the record of a run. Edit the graph that its \"graphFile\" names.");
        using var export = OtlpExport.Start();
        try
        {
            EditorHost.Run(new EditorOptions(PluginOption.Catalogue(parsed))
            {
                Graph = graph is null ? null : GraphDocument.Load(graph),
                Templates = [.. ShippedGraphs.Names.Select(ShippedGraphs.PathOf)],
                Device = parsed.GetRequiredValue(RunArguments.Device),
                Store = UserCache.For(parsed),
            });
        }
        catch (PlatformNotSupportedException failure)
        {
            throw new UsageException(failure.Message);
        }
    }
}
