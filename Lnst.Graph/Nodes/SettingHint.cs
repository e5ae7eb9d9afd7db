namespace Lnst.Graph;

/// <summary>Spells a setting as a <c>--set</c> option, for advice that can be pasted.</summary>
internal static class SettingHint
{
    /// <summary>"up=z" as "--set load.up=z", quoted where a shell would alter it.</summary>
    public static string For(string nodeId, string setting)
    {
        string word = $"{TileIds.OriginOf(nodeId)}.{setting}";
        return word.All(letter => char.IsLetterOrDigit(letter) || "._-=,+/:".Contains(letter))
            ? $"--set {word}"
            : $"--set '{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";
    }
}
