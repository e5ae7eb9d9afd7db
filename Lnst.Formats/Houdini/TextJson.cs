using System.Text;
using System.Text.Json;

namespace Lnst.Formats;

/// <summary>Parses a .geo file into the same values as <see cref="BinaryJson"/> makes.</summary>
internal static class TextJson
{
    public static object? Read(ByteReader reader)
    {
        var options = new JsonReaderOptions
        {
            AllowTrailingCommas = true,
            CommentHandling = JsonCommentHandling.Skip,
            MaxDepth = Limits.Nesting,
        };
        var json = new Utf8JsonReader(reader.Take(reader.Remaining), options);
        json.Read();
        return ReadValue(ref json);
    }

    private static object? ReadValue(ref Utf8JsonReader json) => json.TokenType switch
    {
        JsonTokenType.StartArray or JsonTokenType.StartObject => ReadList(ref json),
        JsonTokenType.String or JsonTokenType.PropertyName => ReadText(ref json),
        JsonTokenType.Number => json.TryGetInt64(out long integer) ? (object)integer : json.GetDouble(),
        JsonTokenType.True => 1L,
        JsonTokenType.False => 0L,
        _ => null,
    };

    private static object ReadList(ref Utf8JsonReader json)
    {
        var items = new List<object?>();
        while (json.Read() && json.TokenType is not (JsonTokenType.EndArray or JsonTokenType.EndObject))
            items.Add(ReadValue(ref json));

        // Millions of boxed numbers would take many times the file's size.
        return items.Count > 0 && items.TrueForAll(item => item is long or double) ? JsonValues.Numbers(items) : items;
    }

    private static string ReadText(ref Utf8JsonReader json)
    {
        try
        {
            return json.GetString()!;
        }
        catch (InvalidOperationException)
        {
            // A name in a legacy code page, as in the "artist" field, should not cost the geometry.
            return Encoding.UTF8.GetString(json.ValueSpan);
        }
    }
}
