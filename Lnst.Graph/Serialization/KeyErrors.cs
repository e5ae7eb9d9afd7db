using System.Text.Json;

namespace Lnst.Graph;

/// <summary>Finds the keys of a graph file that are misspelt or not allowed.</summary>
internal static class KeyErrors
{
    /// <summary>What is wrong with the keys at the top of a graph.</summary>
    public static IEnumerable<string> InGraph(JsonElement root) =>
        Misspelt([.. root.EnumerateObject().Select(member => member.Name)], GraphOutline.Keys);

    /// <summary>What is wrong with a node's id and keys, whatever its type.</summary>
    public static IEnumerable<string> InNode(NodeEntry entry)
    {
        if (entry.Id.Length == 0 || entry.Id.AsSpan().ContainsAny('.', '='))
            yield return "an id cannot be empty or hold '.' or '='. Rename the node.";
        foreach (string error in Misspelt(entry.Keys, NodeEntryKeys.All))
            yield return error;
    }

    // Unknown keys are allowed, but "paramters" in place of "parameters" would silently run on the defaults.
    private static IEnumerable<string> Misspelt(IReadOnlyList<string> present, string[] known) =>
        from key in present.Except(known)
        let meant = Suggestion.Nearest(key, known.Except(present))
        where meant is not null
        select $"the key \"{key}\" means nothing. Did you mean \"{meant}\"?";
}
