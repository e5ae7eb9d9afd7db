using System.Text.Json.Nodes;

namespace Lnst.Graph;

/// <summary>The value of an animated parameter: linear between its keys, and held outside them.</summary>
public sealed class KeyCurve
{
    internal const string JsonKey = "keys";

    private readonly SortedList<int, double> keys;

    /// <summary>The curve through these values, by frame.</summary>
    /// <exception cref="ArgumentException">There are none.</exception>
    public KeyCurve(IEnumerable<KeyValuePair<int, double>> keys)
    {
        this.keys = new SortedList<int, double>(keys.ToDictionary());
        if (this.keys.Count == 0)
            throw new ArgumentException("A curve needs a keyframe.", nameof(keys));
    }

    /// <summary>The values by frame, ascending.</summary>
    public IReadOnlyDictionary<int, double> Keys => keys;

    /// <summary>The value at a frame.</summary>
    public double At(int frame)
    {
        int next = 0;
        while (next < keys.Count && keys.GetKeyAtIndex(next) <= frame)
            next++;
        if (next == 0 || next == keys.Count)
            return keys.GetValueAtIndex(Math.Max(0, next - 1));

        double start = keys.GetKeyAtIndex(next - 1);
        double share = (frame - start) / (keys.GetKeyAtIndex(next) - start);
        double from = keys.GetValueAtIndex(next - 1);
        return from + ((keys.GetValueAtIndex(next) - from) * share);
    }

    /// <summary>The curve as a graph file holds it.</summary>
    public JsonObject ToJson() => new()
    {
        [JsonKey] = new JsonObject(
            keys.Select(key => KeyValuePair.Create(NodeParameter.Spell(key.Key), (JsonNode?)key.Value))),
    };

    /// <summary>The curve as a setting spells it: <c>1:0,24:1</c>.</summary>
    public override string ToString() =>
        string.Join(',', keys.Select(key => $"{NodeParameter.Spell(key.Key)}:{NodeParameter.Spell(key.Value)}"));
}
