using System.CommandLine;
using Lnst.Cli.Reference;
using Lnst.Nodes;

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
        var command = new Command("nodes", "Lists the node types, or describes one.") { name, markdown };
        command.SetAction(parsed =>
        {
            NodeType? chosen = parsed.GetValue(name) is { } typed ? Find(typed) : null;
            if (parsed.GetValue(markdown))
                Console.Write(chosen is null ? NodeMarkdown.Page(BuiltIn.Catalogue) : NodeMarkdown.Section(chosen));
            else if (chosen is null)
                NodeText.WriteList(Console.Out, BuiltIn.Catalogue);
            else
                NodeText.WriteDetail(Console.Out, chosen);
        });
        return command;
    }

    private static NodeType Find(string name) => BuiltIn.Catalogue.Find(name) ?? throw new UsageException(
        $"there is no node type '{name}'. "
        + Suggestion.For(name, BuiltIn.Catalogue.Types.Select(type => type.Name), "`lnst nodes` lists them."));
}
