namespace Lnst.Nodes.Rendering;

/// <summary>How far a frame is through a fluid's frames, for animation that suits a cache of any range.</summary>
internal readonly record struct FrameSpan(int First, int Last)
{
    /// <summary>Call it in Open, and only if it is needed: stored results then serve only that range.</summary>
    public static FrameSpan Of(NodeContext context) => new(context.Range.First, context.Range.Last);

    /// <summary>From 0 at the first frame to 1 at the last. It is 0 where there is only one.</summary>
    public float At(int frame) => Last > First ? (float)(frame - First) / (Last - First) : 0;
}
