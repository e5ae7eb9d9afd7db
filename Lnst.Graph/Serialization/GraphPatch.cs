using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Lnst.Graph;

/// <summary>Writes an edited document over the text it came from, so that comments and layout stay.</summary>
internal sealed partial class GraphPatch
{
    private readonly byte[] source;

    private GraphPatch(byte[] source) => this.source = source;

    /// <summary>The original, whose lines end in \n, with no more changed than it takes to say the edited.</summary>
    public static string Apply(string original, JsonElement edited)
    {
        var patch = new GraphPatch(Encoding.UTF8.GetBytes(original));
        var root = GraphSyntax.Parse(patch.source);
        string text = patch.Slice(0, root.Start)
            + patch.Value(root, JsonElement.Parse(original, GraphText.Lenient), edited, new Level(0, 0))
            + patch.Slice(root.End, patch.source.Length);

        // The comments on what was removed go to the end, where their author can decide about them.
        List<string> orphans = GraphSyntax.Comments(patch.source);
        foreach (string kept in GraphSyntax.Comments(Encoding.UTF8.GetBytes(text)))
            orphans.Remove(kept);
        return orphans.Count == 0 ? text : $"{text.TrimEnd('\n')}\n{string.Join('\n', orphans)}\n";
    }

    private static string Fresh(JsonElement value, Level level)
    {
        if (value.ValueKind == JsonValueKind.Array)
            return $"[{string.Join(", ", value.EnumerateArray().Select(item => Fresh(item, Level.Inline)))}]";
        if (value.ValueKind != JsonValueKind.Object)
            return value.ValueKind == JsonValueKind.String ? Quoted(value.GetString()!) : value.GetRawText();
        string[] members =
        [
            .. value.EnumerateObject().Select(m => $"{level.Gap(1)}{Quoted(m.Name)}: {Fresh(m.Value, level[m.Name])}"),
        ];
        return members.Length == 0 ? "{}" : $"{{{string.Join(',', members)}{level.Gap(0)}}}";
    }

    private static string Quoted(string text) =>
        $"\"{JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";

    // What lies between two members: up to the comma, the rest of that line, and what leads up to the next.
    [GeneratedRegex(@"\A(?:(?<before>(?>\s+|//[^\n]*|/\*.*?\*/)*),)?(?<after>(?>[ \t]+|//[^\n]*|/\*.*?\*/)*(?=\n))?",
        RegexOptions.Singleline)]
    private static partial Regex Separator();

    private string Slice(int start, int end) => Encoding.UTF8.GetString(source, start, end - start);

    private string Value(GraphSyntax syntax, JsonElement old, JsonElement edited, Level level)
    {
        if (JsonElement.DeepEquals(old, edited))
            return Slice(syntax.Start, syntax.End);
        bool patchable = edited.ValueKind == JsonValueKind.Object
            && edited.GetPropertyCount() > 0
            && syntax.Members.Count > 0
            && syntax.Members.DistinctBy(member => member.Name).Count() == syntax.Members.Count;
        return patchable ? Members(syntax, old, edited, level) : Fresh(edited, level);
    }

    private string Members(GraphSyntax syntax, JsonElement old, JsonElement edited, Level level)
    {
        var written = new Dictionary<string, (string Head, GraphSyntax Value, string Before, string After)>();
        string lead = Slice(syntax.Start + 1, syntax.Members[0].Start);
        string usualLead = lead.Contains('\n') ? "\n" + Regex.Match(lead, @"\n([ \t]*)[^\n]*\z").Groups[1].Value : " ";
        bool endsInComma = false;
        foreach ((int index, (string name, int start, GraphSyntax value)) in syntax.Members.Index())
        {
            int next = index + 1 < syntax.Members.Count ? syntax.Members[index + 1].Start : syntax.End - 1;
            string between = Slice(value.End, next);
            Match parts = Separator().Match(between);
            Group before = parts.Groups["before"];
            written[name] = (lead + Slice(start, value.Start), value, before.Value, parts.Groups["after"].Value);
            endsInComma = before.Success;
            lead = between[parts.Length..];
        }

        var text = new StringBuilder("{");
        bool inLineComment = false;
        void Continue(string piece) => text.Append(inLineComment && !piece.StartsWith('\n') ? "\n" : "").Append(piece);

        int left = edited.GetPropertyCount();
        foreach (JsonProperty member in edited.EnumerateObject())
        {
            string comma = --left > 0 || endsInComma ? "," : "";
            if (written.TryGetValue(member.Name, out var was))
            {
                Continue(was.Head + Value(was.Value, old.GetProperty(member.Name), member.Value, level[member.Name]));
                text.Append(was.Before).Append(comma).Append(was.After);
            }
            else
            {
                Continue($"{usualLead}{Quoted(member.Name)}: {Fresh(member.Value, level[member.Name])}{comma}");
            }

            inLineComment = was.After?.Contains("//", StringComparison.Ordinal) ?? false;
        }

        Continue(lead + "}");
        return text.ToString();
    }

    /// <summary>A graph, a group and their sections have a line for each member. A node is one line.</summary>
    private readonly record struct Level(int Depth, int Margin)
    {
        private const int NodeDepth = 2;

        public static Level Inline => new(NodeDepth + 1, 0);

        public Level this[string member] =>
            Depth == NodeDepth && member == GroupFormat.Group ? new(0, Margin + NodeDepth) : new(Depth + 1, Margin);

        public string Gap(int inset) => Depth < NodeDepth ? "\n" + new string(' ', 2 * (Margin + Depth + inset)) : " ";
    }
}
