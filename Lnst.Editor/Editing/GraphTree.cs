using System.Text.Json;
using System.Text.Json.Nodes;

namespace Lnst.Editor.Editing;

/// <summary>Finds the parts of a graph's JSON, for edits that must leave all else as it is.</summary>
internal static class GraphTree
{
    public const string NodesKey = "nodes";
    public const string ParametersKey = "parameters";
    public const string TargetsKey = "targets";
    public const string InputsKey = "inputs";
    public const string ReroutesKey = "reroutes";
    public const string PositionKey = "position";
    public const string EditorKey = "editor";
    public const string FramesKey = "frames";
    public const string NotesKey = "notes";

    /// <summary>The object at a path, which is made where it is missing.</summary>
    public static JsonObject Section(this JsonObject parent, params ReadOnlySpan<string> path)
    {
        foreach (string key in path)
        {
            if (parent[key] is not JsonObject)
                parent[key] = new JsonObject();
            parent = parent[key]!.AsObject();
        }

        return parent;
    }

    /// <summary>A snapshot of the members of a section that are objects.</summary>
    public static List<(string Key, JsonObject Value)> Entries(this JsonObject? parent, string section) =>
    [
        .. from member in parent?[section] as JsonObject ?? []
           where member.Value is JsonObject
           select (member.Key, member.Value!.AsObject()),
    ];

    /// <summary>Removes a member of a section, and the section if it was the last.</summary>
    public static void RemoveFrom(this JsonObject parent, string section, string key)
    {
        if (parent[section] is JsonObject members && members.Remove(key) && members.Count == 0)
            parent.Remove(section);
    }

    public static void RenameKey(this JsonObject parent, string from, string to)
    {
        int index = parent.IndexOf(from);
        JsonNode? value = parent[from];
        parent.RemoveAt(index);
        parent.Insert(index, to, value);
    }

    /// <summary>The value at a path, which is undefined where anything on the way is missing.</summary>
    public static JsonElement At(this JsonElement value, params ReadOnlySpan<string> path)
    {
        foreach (string key in path)
        {
            if (value.ValueKind != JsonValueKind.Object || !value.TryGetProperty(key, out value))
                return default;
        }

        return value;
    }

    public static IEnumerable<JsonProperty> Members(this JsonElement value) =>
        value.ValueKind == JsonValueKind.Object ? value.EnumerateObject() : [];

    public static IEnumerable<JsonElement> Items(this JsonElement value) =>
        value.ValueKind == JsonValueKind.Array ? value.EnumerateArray() : [];

    public static string Text(this JsonElement value) =>
        value.ValueKind == JsonValueKind.String ? value.GetString()! : "";

    public static string Text(this JsonNode? value) =>
        value?.GetValueKind() == JsonValueKind.String ? value.GetValue<string>() : "";

    public static Point ToPoint(this JsonElement value) =>
        value.Items().ToArray() is [{ ValueKind: JsonValueKind.Number } x, { ValueKind: JsonValueKind.Number } y]
            ? new Point(x.GetDouble(), y.GetDouble())
            : default;

    public static JsonArray ToJson(this Point point) => [(long)Math.Round(point.X), (long)Math.Round(point.Y)];

    /// <summary>The name itself if it is free, or else with the lowest number that makes it so.</summary>
    public static string FreeName(string wanted, Func<string, bool> isTaken)
    {
        string stem = wanted.TrimEnd("0123456789".ToCharArray());
        return Enumerable.Range(2, int.MaxValue - 2).Select(number => $"{stem}{number}").Prepend(wanted)
            .First(name => !isTaken(name));
    }
}
