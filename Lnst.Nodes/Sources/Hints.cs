namespace Lnst.Nodes.Sources;

/// <summary>Words advice so that it can be pasted.</summary>
internal static class Hints
{
    /// <summary>
    /// "up=z" as "--set load.up=z", quoted where a shell would alter it. Let a space follow it, not a full stop.
    /// </summary>
    public static string Hint(this NodeContext context, string setting)
    {
        string word = $"{context.NodeId}.{setting}";
        return word.All(letter => char.IsLetterOrDigit(letter) || "._-=,+/:".Contains(letter))
            ? $"--set {word}"
            : $"--set '{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";
    }
}
