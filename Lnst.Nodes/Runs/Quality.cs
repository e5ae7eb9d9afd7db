namespace Lnst.Nodes;

/// <summary>How much work goes into each frame.</summary>
public enum Quality
{
    /// <summary>
    /// For a quick look: about a quarter of the steps, on pictures of half the size, and large smoke at half its
    /// resolution.
    /// </summary>
    Draft,

    /// <summary>The steps that the graph asks for.</summary>
    Default,

    /// <summary>Twice the steps.</summary>
    Final,
}
