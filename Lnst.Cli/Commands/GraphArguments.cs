using System.CommandLine;
using Lnst.Cli.Installation;
using Lnst.Cli.Plugins;
using Lnst.Nodes;

namespace Lnst.Cli.Commands;

/// <summary>The part of a command line that says which graph, with which settings.</summary>
internal static class GraphArguments
{
    public static Argument<string> Graph { get; } = new("GRAPH")
    {
        Description = $"A .lnst or .lnstb file, or a shipped graph: {string.Join(", ", ShippedGraphs.Names)}.",
    };

    public static Option<string[]> Set { get; } = new("--set")
    {
        Description = "Sets a parameter. NAME is an exposed parameter, nodeId.parameter or nodeId.bypass. "
            + "You can repeat this option. `lnst validate GRAPH` lists the exposed ones.",
        HelpName = "NAME=VALUE",
    };

    public static GraphPlan Compile(ParseResult parsed) =>
        Compile(Locate(parsed.GetRequiredValue(Graph)), parsed.GetValue(Set) ?? [], PluginOption.Catalogue(parsed));

    /// <summary>Compiles a graph file, or the graph in the record of a run.</summary>
    public static GraphPlan Compile(string path, IReadOnlyList<string> settings, NodeCatalogue? catalogue = null)
    {
        catalogue ??= BuiltIn.Catalogue;
        GraphDocument graph = Load(path, catalogue);
        var plan = GraphPlan.Compile(graph.WithSettings(catalogue, settings), catalogue, ExitStatus.IsBadInput);
        WarnOfIgnored(settings.Where(plan.Ignores));
        return plan;
    }

    public static void WarnOfIgnored(IEnumerable<string> settings)
    {
        foreach (string setting in settings)
            Console.Error.WriteLine($"warning: {setting} has no effect, because the node it sets does not run.");
    }

    /// <summary>The graph as its file has it, without the settings.</summary>
    public static GraphDocument Load(ParseResult parsed, NodeCatalogue catalogue) =>
        Load(Locate(parsed.GetRequiredValue(Graph)), catalogue);

    private static GraphDocument Load(string path, NodeCatalogue catalogue) =>
        RunRecord.IsRecord(path) ? RunRecord.Load(path).Graph(catalogue) : GraphDocument.Load(path);

    private static string Locate(string graph)
    {
        if (File.Exists(graph))
            return graph;
        if (ShippedGraphs.Names.Contains(graph))
            return ShippedGraphs.PathOf(graph);
        bool isBareWord = graph.Length > 0 && graph == Path.GetFileNameWithoutExtension(graph);
        if (!isBareWord || Directory.Exists(graph) || File.Exists($"{graph}.lnst"))
            return graph;
        string advice = Suggestion.For(graph, ShippedGraphs.Names, "Check the path.");
        throw new UsageException($"'{graph}' is neither a file nor a shipped graph. {advice}");
    }
}
