namespace Lnst.Nodes.Losses;

/// <summary>Channels of the packaged ResNet-18 that give a clear motif. The names are model-labelled.</summary>
public enum SemanticPreset
{
    /// <summary>Rings.</summary>
    Rings,
}

internal static class SemanticPresets
{
    public static (string Layer, int Channel) Target(this SemanticPreset preset) => preset switch
    {
        SemanticPreset.Rings => ("stage3_1", 10),
        _ => throw new ArgumentOutOfRangeException(nameof(preset)),
    };
}
