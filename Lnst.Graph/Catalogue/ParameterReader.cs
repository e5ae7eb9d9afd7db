using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Lnst.Graph;

/// <summary>Turns what a graph or a command line says into a parameter's value.</summary>
internal static class ParameterReader
{
    // A graph without a source runs every frame between its keys, so they cannot be just any distance apart.
    private const int FurthestKey = 1_000_000;

    /// <exception cref="FormatException">The value is of the wrong kind or out of range.</exception>
    public static object FromJson(NodeParameter parameter, JsonElement json, string folder)
    {
        if (json.ValueKind == JsonValueKind.Object && json.TryGetProperty(KeyCurve.JsonKey, out JsonElement keys))
        {
            return ParseKeys(parameter, keys.ValueKind == JsonValueKind.Object
                ? keys.EnumerateObject().Select(key => new[] { key.Name, key.Value.GetRawText() })
                : []);
        }

        if (json.ValueKind != JsonValueKind.String)
        {
            bool isScalar = json.ValueKind is not (JsonValueKind.Object or JsonValueKind.Array);
            return isScalar && parameter.Type != typeof(string)
                ? FromText(parameter, json.GetRawText(), folder)
                : throw Refusal(parameter, json.ValueKind switch
                {
                    JsonValueKind.Object => "an object",
                    JsonValueKind.Array => "a list",
                    _ => $"{json.GetRawText()} without quotes",
                });
        }

        string text = json.GetString()!;
        return FromText(parameter, parameter.Path == PathKind.None ? text : GraphPaths.Portable(text), folder);
    }

    /// <exception cref="FormatException">The value is of the wrong kind or out of range.</exception>
    public static object FromText(NodeParameter parameter, string text, string folder)
    {
        if (parameter.Type == typeof(string))
            return parameter.Path == PathKind.None ? text : GraphPaths.Resolve(parameter.Name, text, folder);
        if (parameter.Type == typeof(bool))
            return ParseFlag(text) ?? throw Refusal(parameter, $"'{text}'");
        if (parameter.Type.IsEnum)
            return ParseChoice(parameter, text);
        return text.Contains(':')
            ? ParseKeys(parameter, text.Split(',').Select(key => key.Split(':')))
            : ParseNumber(parameter, text);
    }

    public static JsonNode ToJson(object value) => value switch
    {
        bool flag => flag,
        int number => number,
        KeyCurve curve => curve.ToJson(),
        float number when float.IsFinite(number) => number,
        double number when double.IsFinite(number) => number,
        _ => NodeParameter.Spell(value),
    };

    public static bool? ParseFlag(string text) => text.Trim().ToUpperInvariant() switch
    {
        "TRUE" or "ON" or "YES" or "1" => true,
        "FALSE" or "OFF" or "NO" or "0" => false,
        _ => null,
    };

    private static object ParseChoice(NodeParameter parameter, string text)
    {
        static string Letters(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToUpperInvariant();

        IReadOnlyList<ParameterChoice> choices = parameter.Choices;
        // A sign is not a word separator: "-y" must not be read as "y".
        bool signed = text.TrimStart().StartsWith('-');
        if (!signed && choices.FirstOrDefault(c => Letters(c.Name) == Letters(text)) is { } found)
            return found.Value;
        string? nearest = Suggestion.Nearest(text, choices.Select(choice => choice.Name));
        throw Refusal(parameter, $"'{text}'", nearest is null ? "" : $" Did you mean '{nearest}'?");
    }

    private static KeyCurve ParseKeys(NodeParameter parameter, IEnumerable<string[]> pairs)
    {
        FormatException Error(string problem) => new($"'{parameter.Name}' {problem}.");

        if (!parameter.CanAnimate)
            throw Error("cannot have keyframes. Only decimal parameters can, except on a source. Give one value");
        var keys = new Dictionary<int, double>();
        foreach (string[] pair in pairs)
        {
            if (pair is not [var frameText, var valueText]
                || !int.TryParse(frameText, CultureInfo.InvariantCulture, out int frame)
                || frame is < -FurthestKey or > FurthestKey)
            {
                throw Error(
                    $"has the keyframe '{string.Join(':', pair)}'. Write FRAME:VALUE, with a whole frame number");
            }

            // Checked as the parameter's own type, but kept as written: a float 0.1 would be saved as 0.10000000149.
            ParseNumber(parameter, valueText);
            if (!keys.TryAdd(frame, double.Parse(valueText, NumberStyles.Float, CultureInfo.InvariantCulture)))
                throw Error($"has two keyframes at frame {frameText.Trim()}. Remove one");
        }

        return keys.Count > 0
            ? new KeyCurve(keys)
            : throw Error("has no keyframes. Write { \"keys\": { \"1\": 0, \"24\": 1 } }");
    }

    private static object ParseNumber(NodeParameter parameter, string text)
    {
        if (!double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double parsed))
            throw Refusal(parameter, $"'{text}'", text.Contains(',') ? " Write numbers as in 1500 and 1.5." : "");

        double number = parameter.Rounded(parsed);
        bool whole = parameter.Type == typeof(int);
        if (!double.IsFinite(number)
            || number < parameter.Rounded(parameter.Min)
            || number > parameter.Rounded(parameter.Max)
            || (whole && number != (int)number))
        {
            throw Refusal(parameter, text.Trim());
        }

        return Convert.ChangeType(number, parameter.Type, CultureInfo.InvariantCulture);
    }

    private static FormatException Refusal(NodeParameter parameter, string given, string advice = "") =>
        new($"'{parameter.Name}' must be {parameter.Accepts}, not {given}.{advice}");
}
