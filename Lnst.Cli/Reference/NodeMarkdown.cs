namespace Lnst.Cli.Reference;

/// <summary>The node reference as <c>docs/reference/nodes.md</c> holds it.</summary>
internal static class NodeMarkdown
{
    public static string Page(NodeCatalogue catalogue)
    {
        IGrouping<string, NodeType>[] categories = [.. catalogue.Types.GroupBy(type => type.Category)];
        return "# Nodes\n\n"
            + "Generated from the nodes' declarations by `lnst nodes --markdown > docs/reference/nodes.md`.\n"
            + Table(
                ["Category", "Nodes"],
                categories.Select(c => (string[])[c.Key, string.Join(", ", c.Select(Link))]))
            + string.Concat(
                categories.Select(c => $"\n## {c.Key}\n" + string.Concat(c.Select(t => $"\n{Section(t)}"))));
    }

    public static string Section(NodeType type) =>
        $"### {type.Name}\n\n**{type.Title}.** {Escape(type.Help)}\n\n{NodeWording.Role(type)}\n"
        + Table(
            ["Input", "Takes", "Meaning"],
            type.Inputs.Select(input => (string[])[Code(input.Name), NodeWording.Takes(input), Escape(input.Help)]))
        + Table(["Parameter", "Default", "Accepts", "Meaning"], type.Parameters.Select(Row));

    private static string[] Row(NodeParameter parameter) =>
    [
        Code(parameter.Name),
        Code(NodeWording.Default(parameter)),
        parameter.Accepts,
        Escape(NodeWording.Help(parameter, Code)),
    ];

    private static string Table(string[] header, IEnumerable<string[]> rows)
    {
        static string Line(string[] cells) => $"| {string.Join(" | ", cells.Select(c => c.Replace("|", "\\|")))} |\n";

        string body = string.Concat(rows.Select(Line));
        return body.Length == 0 ? "" : $"\n{Line(header)}{string.Concat(header.Select(_ => "|---"))}|\n{body}";
    }

    private static string Link(NodeType type) => $"[{type.Name}](#{type.Name})";

    private static string Code(string text) => $"`{text}`";

    private static string Escape(string text) => text.Replace("<", "&lt;").Replace("*", "\\*").Replace("$", "\\$");
}
