using System.CommandLine;
using Lnst.Cli.Plugins;
using Lnst.Cli.Reference;

namespace Lnst.Cli.Commands;

internal static class NodesCommand
{
    public static Command Create()
    {
        var name = new Argument<string?>("TYPE")
        {
            Description = "A node type to describe in full.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var markdown = new Option<bool>("--markdown") { Description = "Prints the reference as Markdown." };
        var command = new Command("nodes", "Lists the node types, or describes one.")
        {
            name,
            markdown,
            PluginOption.Option,
        };
        command.SetAction(parsed =>
        {
            NodeCatalogue catalogue = PluginOption.Catalogue(parsed);
            NodeType? chosen = parsed.GetValue(name) is { } typed ? Find(catalogue, typed) : null;
            if (parsed.GetValue(markdown))
                Console.Write(chosen is null ? NodeMarkdown.Page(catalogue) : NodeMarkdown.Section(chosen));
            else if (chosen is null)
                NodeText.WriteList(Console.Out, catalogue);
            else
                NodeText.WriteDetail(Console.Out, chosen);
        });
        return command;
    }

    private static NodeType Find(NodeCatalogue catalogue, string name) =>
        catalogue.Find(name) ?? throw new UsageException(
            $"there is no node type '{name}'. "
            + Suggestion.For(name, catalogue.Types.Select(type => type.Name), "`lnst nodes` lists them."));
}
