namespace Lnst.Nodes.Losses;

/// <summary>
/// Channels of the packaged ResNet-18 that give a clear motif. The names are model-labelled: a model chose them from
/// the sheets of `lnst channels` and from renders of smoke.
/// </summary>
internal enum SemanticPreset
{
    /// <summary>Round holes in a bright net.</summary>
    Honeycomb,

    /// <summary>Rings inside rings.</summary>
    Rings,

    /// <summary>Diagonal bands that pass over and under each other.</summary>
    Weave,

    /// <summary>Dark beads with highlights.</summary>
    Pearls,

    /// <summary>Stems that twine round each other.</summary>
    Vines,

    /// <summary>Flat overlapping plates.</summary>
    Scales,

    /// <summary>Smooth round stones.</summary>
    Pebbles,

    /// <summary>Nested arches.</summary>
    Arcs,

    /// <summary>Wavy horizontal ridges.</summary>
    Ripples,

    /// <summary>Tufts of hair.</summary>
    Fur,

    /// <summary>Dark branches against bright leaves.</summary>
    Trees,

    /// <summary>Bright jagged streaks.</summary>
    Lightning,
}

internal static class SemanticPresets
{
    public static (string Layer, int Channel) Target(this SemanticPreset preset) => preset switch
    {
        SemanticPreset.Honeycomb => ("stage3_1", 57),
        SemanticPreset.Rings => ("stage3_1", 54),
        SemanticPreset.Weave => ("stage3_1", 2),
        SemanticPreset.Pearls => ("stage3_1", 45),
        SemanticPreset.Vines => ("stage3_1", 7),
        SemanticPreset.Scales => ("stage3_3", 44),
        SemanticPreset.Pebbles => ("stage3_3", 16),
        SemanticPreset.Arcs => ("stage3_3", 27),
        SemanticPreset.Ripples => ("stage3_3", 28),
        SemanticPreset.Fur => ("stage3_3", 41),
        SemanticPreset.Trees => ("stage3_3", 26),
        SemanticPreset.Lightning => ("stage3_1", 30),
        _ => throw new ArgumentOutOfRangeException(nameof(preset)),
    };
}
