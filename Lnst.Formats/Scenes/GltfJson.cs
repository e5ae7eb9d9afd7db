using System.Text.Json.Nodes;

namespace Lnst.Formats;

/// <summary>Reads glTF's JSON, and names what is missing from it.</summary>
internal static class GltfJson
{
    public static JsonNode Needed(this JsonNode owner, string name) =>
        owner[name] ?? throw Damaged($"{owner.GetPath().TrimStart('$', '.')} has no '{name}'");

    /// <summary>The items of an array that may be absent.</summary>
    public static JsonNode[] Items(this JsonNode owner, string name) =>
        [.. (owner[name]?.AsArray() ?? []).Select(item => item ?? throw Damaged($"one of its '{name}' is null"))];

    public static T At<T>(this IReadOnlyList<T> items, JsonNode index, string what) =>
        (int)index is var at && at >= 0 && at < items.Count ? items[at] : throw Damaged($"it has no {what} {at}");

    /// <summary>A copy of an object with only some of its properties.</summary>
    public static JsonObject Only(this JsonNode owner, params string[] names) => new(
        from property in owner.AsObject()
        where names.Contains(property.Key) && property.Value is not null
        select KeyValuePair.Create(property.Key, (JsonNode?)property.Value!.DeepClone()));

    public static InvalidDataException Damaged(string cause) => new($"it is damaged: {cause}. Export it again.");
}
