using Avalonia.Media;
using Lnst.Editor.Theme;
using Lnst.Nodes;

namespace Lnst.Editor.Evaluation;

/// <summary>All that the editor decides by quality: which one a preview gets, and how its result is marked.</summary>
internal static class PreviewQuality
{
    /// <summary>For the previews that follow each edit.</summary>
    public const Quality Quick = Quality.Draft;

    /// <summary>For a preview at full quality: that of the run, unless the run is itself a draft.</summary>
    public static Quality Full(Quality run) => run == Quick ? Quality.Default : run;

    /// <summary>Whether the time and memory are estimated first. A draft does not wait for that.</summary>
    public static bool IsEstimated(this Quality quality) => quality != Quick;

    public static string Label(this Quality quality) => quality == Quick ? "Draft" : "Full quality";

    /// <summary>The colour of a finished frame's mark in the timeline.</summary>
    public static IBrush Mark(this Quality quality) => quality == Quick ? Palette.Amber : Palette.Done;
}
