namespace Lnst.Graph;

/// <summary>Words advice so that it can be pasted.</summary>
internal static class Hints
{
    /// <summary>"up=z" as "--set load.up=z", quoted where a shell would alter it.</summary>
    public static string For(string nodeId, string setting)
    {
        string word = $"{PlanUnion.OriginOf(nodeId)}.{setting}";
        return word.All(letter => char.IsLetterOrDigit(letter) || "._-=,+/:".Contains(letter))
            ? $"--set {word}"
            : $"--set '{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";
    }
}
