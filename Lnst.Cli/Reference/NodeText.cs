namespace Lnst.Cli.Reference;

/// <summary>The node reference for a terminal.</summary>
internal static class NodeText
{
    public static void WriteList(TextWriter output, NodeCatalogue catalogue)
    {
        output.WriteLine("Node types. `lnst nodes TYPE` describes one in full.");
        int nameWidth = catalogue.Types.Max(type => type.Name.Length);
        foreach (IGrouping<string, NodeType> category in catalogue.Types.GroupBy(type => type.Category))
            TextLayout.WriteSection(output, category.Key, category.Select(Row), nameWidth);
    }

    public static void WriteDetail(TextWriter output, NodeType type)
    {
        output.WriteLine($"{type.Title} ({type.Name}), in {type.Category}");
        TextLayout.WriteParagraph(output, type.Help);
        TextLayout.WriteParagraph(output, NodeWording.Role(type));
        TextLayout.WriteSection(
            output, "Inputs", type.Inputs.Select(input => (input.Name, $"{input.Help} [{NodeWording.Takes(input)}]")));
        TextLayout.WriteSection(
            output,
            "Parameters",
            from parameter in type.Parameters
            select ($"{parameter.Name}={NodeWording.Default(parameter)}",
                $"{NodeWording.Help(parameter, name => $"'{name}'")} [{parameter.Accepts}]"));
    }

    private static (string Label, string Text) Row(NodeType type) => (type.Name, FirstSentence(type.Help));

    private static string FirstSentence(string help) =>
        help.IndexOf(". ", StringComparison.Ordinal) is >= 0 and var stop ? help[..(stop + 1)] : help;
}
