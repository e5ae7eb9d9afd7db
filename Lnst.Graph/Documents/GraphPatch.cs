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
            + patch.Value(root, JsonElement.Parse(original, GraphText.Lenient), edited, depth: 0)
            + patch.Slice(root.End, patch.source.Length);

        // The comments on what was removed go to the end, where their author can decide about them.
        List<string> orphans = GraphSyntax.Comments(patch.source);
        foreach (string kept in GraphSyntax.Comments(Encoding.UTF8.GetBytes(text)))
            orphans.Remove(kept);
        return orphans.Count == 0 ? text : $"{text.TrimEnd('\n')}\n{string.Join('\n', orphans)}\n";
    }

    // The graph and its sections have a line for each member; a node is one line.
    private static string Fresh(JsonElement value, int depth)
    {
        if (value.ValueKind == JsonValueKind.Array)
            return $"[{string.Join(", ", value.EnumerateArray().Select(item => Fresh(item, 2)))}]";
        if (value.ValueKind != JsonValueKind.Object)
            return value.ValueKind == JsonValueKind.String ? Quoted(value.GetString()!) : value.GetRawText();
        string[] members =
            [.. value.EnumerateObject().Select(m => $"{Gap(depth, 1)}{Quoted(m.Name)}: {Fresh(m.Value, depth + 1)}")];
        return members.Length == 0 ? "{}" : $"{{{string.Join(',', members)}{Gap(depth, 0)}}}";
    }

    private static string Gap(int depth, int inset) => depth < 2 ? "\n" + new string(' ', 2 * (depth + inset)) : " ";

    private static string Quoted(string text) =>
        $"\"{JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";

    // What lies between two members: up to the comma, the rest of that line, and what leads up to the next.
    [GeneratedRegex(@"\A(?:(?<before>(?>\s+|//[^\n]*|/\*.*?\*/)*),)?(?<after>(?>[ \t]+|//[^\n]*|/\*.*?\*/)*(?=\n))?",
        RegexOptions.Singleline)]
    private static partial Regex Separator();

    private string Slice(int start, int end) => Encoding.UTF8.GetString(source, start, end - start);

    private string Value(GraphSyntax syntax, JsonElement old, JsonElement edited, int depth)
    {
        if (JsonElement.DeepEquals(old, edited))
            return Slice(syntax.Start, syntax.End);
        bool patchable = edited.ValueKind == JsonValueKind.Object
            && edited.GetPropertyCount() > 0
            && syntax.Members.Count > 0
            && syntax.Members.DistinctBy(member => member.Name).Count() == syntax.Members.Count;
        return patchable ? Members(syntax, old, edited, depth) : Fresh(edited, depth);
    }

    private string Members(GraphSyntax syntax, JsonElement old, JsonElement edited, int depth)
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
                Continue(was.Head + Value(was.Value, old.GetProperty(member.Name), member.Value, depth + 1));
                text.Append(was.Before).Append(comma).Append(was.After);
            }
            else
            {
                Continue($"{usualLead}{Quoted(member.Name)}: {Fresh(member.Value, depth + 1)}{comma}");
            }

            inLineComment = was.After?.Contains("//", StringComparison.Ordinal) ?? false;
        }

        Continue(lead + "}");
        return text.ToString();
    }
}
