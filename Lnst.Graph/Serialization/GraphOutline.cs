using System.Text.Json;

namespace Lnst.Graph;

/// <summary>Reads the known keys of a document's JSON, and refuses one that does not have a graph's shape.</summary>
internal sealed class GraphOutline
{
    public const string NodesKey = "nodes";
    /// <summary>The format version of a graph without groups.</summary>
    public const int PlainVersion = 1;

    public const string VersionKey = "version";
    public const string ExposedKey = "parameters";

    public static readonly string[] Keys = [VersionKey, DescriptionKey, ExposedKey, SavedOptions.Key, NodesKey];

    private const string DescriptionKey = "description";

    private readonly List<GraphFault> errors = [];

    public GraphOutline(JsonElement root, string? file)
    {
        if (VersionError(root) is { } error)
            throw new GraphException(file, error);

        Dictionary<string, JsonElement> top = Members(root, null, "the graph");
        Description = Text(top.GetValueOrDefault(DescriptionKey), null, $"\"{DescriptionKey}\"") ?? "";
        Exposed = [.. Members(top.GetValueOrDefault(ExposedKey), null, $"\"{ExposedKey}\"").Select(ReadExposed)];
        foreach ((string id, JsonElement node) in Members(top.GetValueOrDefault(NodesKey), null, $"\"{NodesKey}\""))
            Nodes.Add(id, ReadNode(id, node));
        if (top[VersionKey].GetDouble() < GroupFormat.Version && Nodes.Values.Any(node => node.Group is not null))
            errors.Add(new GraphFault(null, $"it has groups. Write \"version\": {GroupFormat.Version}."));
        if (errors.Count > 0)
            throw new GraphException(file, errors);
    }

    public string Description { get; }

    public IReadOnlyList<ExposedParameter> Exposed { get; }

    public OrderedDictionary<string, NodeEntry> Nodes { get; } = [];

    private static string? VersionError(JsonElement root)
    {
        const int Current = PlainVersion, Newest = GroupFormat.Version;
        if (root.ValueKind != JsonValueKind.Object || !root.TryGetProperty(VersionKey, out JsonElement stated))
            return $"it has no \"version\". A graph begins {{ \"version\": {Current}, \"nodes\": {{ ... }} }}.";
        if (stated.ValueKind != JsonValueKind.Number || !stated.TryGetDouble(out double version) || version < 1)
            return $"{stated.GetRawText()} is not a version. Write \"version\": {Current}.";
        return version > Newest
            ? $"it has format version {stated}, and this Lnst reads up to {Newest}. Update Lnst to open it."
            : null;
    }

    private static bool IsAbsent(JsonElement value) =>
        value.ValueKind is JsonValueKind.Undefined or JsonValueKind.Null;

    private NodeEntry ReadNode(string id, JsonElement node)
    {
        Dictionary<string, JsonElement> members = Members(node, id, "the node");
        JsonElement type = members.GetValueOrDefault(NodeEntryKeys.Type);
        if (IsAbsent(type) && node.ValueKind is JsonValueKind.Object or JsonValueKind.Null)
            errors.Add(new GraphFault(id, "it has no \"type\". Add one; `lnst nodes` lists them."));

        var inputs = new Dictionary<string, string>();
        JsonElement wires = members.GetValueOrDefault(NodeEntryKeys.Inputs);
        foreach ((string port, JsonElement wire) in Members(wires, id, "\"inputs\""))
        {
            if (Text(wire, id, $"the node id at input '{port}'") is { Length: > 0 } from)
                inputs[port] = from;
        }

        JsonElement bypass = members.GetValueOrDefault(NodeEntryKeys.Bypass);
        if (!IsAbsent(bypass) && bypass.ValueKind is not (JsonValueKind.True or JsonValueKind.False))
            errors.Add(new GraphFault(id, "\"bypass\" must be true or false, without quotes."));

        string typeName = Text(type, id, "\"type\"") ?? "";
        return new NodeEntry(
            id,
            typeName,
            Members(members.GetValueOrDefault(NodeEntryKeys.Parameters), id, "\"parameters\""),
            inputs,
            bypass.ValueKind == JsonValueKind.True,
            ReadPosition(id, members.GetValueOrDefault(NodeEntryKeys.Position)),
            [.. members.Keys])
        {
            Group = typeName == GroupFormat.Group && members.TryGetValue(typeName, out var group) ? group : null,
        };
    }

    private (double, double)? ReadPosition(string id, JsonElement position)
    {
        if (position.ValueKind == JsonValueKind.Array
            && position.GetArrayLength() == 2
            && position.EnumerateArray().All(coordinate => coordinate.ValueKind == JsonValueKind.Number))
        {
            return (position[0].GetDouble(), position[1].GetDouble());
        }

        if (!IsAbsent(position))
            errors.Add(new GraphFault(id, "\"position\" must be two numbers, as in [0, 120]."));
        return null;
    }

    private ExposedParameter ReadExposed(KeyValuePair<string, JsonElement> entry)
    {
        string what = $"the exposed parameter '{entry.Key}'";
        if (entry.Value.ValueKind == JsonValueKind.Object
            && Members(entry.Value, null, what) is var members
            && members.GetValueOrDefault("targets") is { ValueKind: JsonValueKind.Array } targets
            && targets.GetArrayLength() > 0
            && targets.EnumerateArray().All(target => target.ValueKind == JsonValueKind.String))
        {
            return new ExposedParameter(
                entry.Key,
                [.. targets.EnumerateArray().Select(target => target.GetString()!)],
                Text(members.GetValueOrDefault("help"), null, $"the help of {what}") ?? "");
        }

        string remedy = "Write { \"targets\": [\"nodeId.parameter\"] }, and give the value in that node.";
        errors.Add(new GraphFault(null, $"{what} names no targets. {remedy}"));
        return new ExposedParameter(entry.Key, [], "");
    }

    private Dictionary<string, JsonElement> Members(JsonElement value, string? nodeId, string what)
    {
        var members = new Dictionary<string, JsonElement>();
        if (value.ValueKind == JsonValueKind.Object)
        {
            foreach (JsonProperty member in value.EnumerateObject())
            {
                if (!members.TryAdd(member.Name, member.Value))
                    errors.Add(new GraphFault(nodeId, $"'{member.Name}' is in {what} twice. Remove or rename one."));
            }
        }
        else if (!IsAbsent(value))
        {
            errors.Add(new GraphFault(nodeId, $"{what} must be an object: {{ \"name\": ... }}."));
        }

        return members;
    }

    private string? Text(JsonElement value, string? nodeId, string what)
    {
        if (value.ValueKind == JsonValueKind.String)
            return value.GetString();
        if (!IsAbsent(value))
            errors.Add(new GraphFault(nodeId, $"{what} must be text in double quotes."));
        return null;
    }
}
