using System.Text;
using System.Text.Json;

namespace Lnst.Graph;

/// <summary>Where a JSON value lies in its UTF-8 text, and where an object's members do.</summary>
internal sealed record GraphSyntax(
    int Start, int End, IReadOnlyList<(string Name, int Start, GraphSyntax Value)> Members)
{
    public static GraphSyntax Parse(byte[] text)
    {
        Utf8JsonReader reader = Reader(text, JsonCommentHandling.Skip);
        reader.Read();
        return Read(ref reader);
    }

    /// <summary>Each comment with its marks, in order.</summary>
    public static List<string> Comments(byte[] text)
    {
        var comments = new List<string>();
        Utf8JsonReader reader = Reader(text, JsonCommentHandling.Allow);
        while (reader.Read())
        {
            if (reader.TokenType != JsonTokenType.Comment)
                continue;
            string body = Encoding.UTF8.GetString(reader.ValueSpan);
            comments.Add(text[reader.TokenStartIndex + 1] == '*' ? $"/*{body}*/" : $"//{body}");
        }

        return comments;
    }

    private static Utf8JsonReader Reader(byte[] text, JsonCommentHandling comments) =>
        new(text, new JsonReaderOptions { CommentHandling = comments, AllowTrailingCommas = true });

    private static GraphSyntax Read(ref Utf8JsonReader reader)
    {
        int start = (int)reader.TokenStartIndex;
        var members = new List<(string, int, GraphSyntax)>();
        if (reader.TokenType != JsonTokenType.StartObject)
        {
            reader.Skip();
        }
        else
        {
            while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
            {
                (string name, int at) = (reader.GetString()!, (int)reader.TokenStartIndex);
                reader.Read();
                members.Add((name, at, Read(ref reader)));
            }
        }

        return new GraphSyntax(start, (int)reader.BytesConsumed, members);
    }
}
