namespace Lnst.Nodes;

/// <summary>
/// <see cref="Quality.Draft"/>, as a rewrite of the plan. Large smoke is halved wherever it comes in, and work that a
/// quick look can do without is switched off. No node knows that it is part of a draft.
/// </summary>
internal static class Draft
{
    /// <summary>After the first frame the few steps are longer ones, or the style would fade.</summary>
    public static readonly Effort Effort = new(
        FirstSteps: asked => (asked + 2) / 3,
        Steps: asked => Math.Max((asked + 1) / 4, Math.Min(asked, 1)),
        Stride: 1.75f,
        Detail: 0.5f);

    private static readonly NodeType HalvingType = NodeCatalogue.FromTypes(typeof(Halving)).Types[0];

    /// <summary>For <see cref="RunOptions.Rewrite"/>: what stands for a node in a draft.</summary>
    public static PlannedNode Of(PlannedNode node) => node.Type switch
    {
        { Name: "redistribute" } => node.With("steps", 0),
        { Name: "lit-render" } => node.With("fullSize", false),
        { Name: "upscale" } when node.Parameters[node.Type.FindParameter("factor")!] is not 1 => Halved(node),
        { Kind: NodeKind.Source } when node.Type.Output == typeof(Volume) => Halved(node),
        _ => node,
    };

    // No id in a document can have '=' in it.
    private static PlannedNode Halved(PlannedNode node) => new(
        $"{node.Id}[quality=draft]",
        HalvingType,
        new Dictionary<NodeParameter, object>(),
        new Dictionary<NodeInput, PlannedNode> { [HalvingType.Inputs[0]] = node });

    /// <summary>Halves the resolution of large smoke, unless that has been done.</summary>
    [Node("draft-halving", "Resimulation", Lane = Lane.Io, Unlisted = true)]
    private sealed class Halving : FrameNode<Volume>, IHasCost
    {
        /// <summary>Smaller smoke would be left too coarse to show a pattern, and is quick as it is.</summary>
        private const int LeastExtent = 192;

        /// <summary>Unstylized smoke.</summary>
        public required Input<Volume> Volume { get; init; }

        /// <inheritdoc/>
        public Cost CostOf(FluidSize input, int? frame) => new(IsLarge(input.Space) ? input.Halved() : input);

        /// <inheritdoc/>
        protected override Volume Process(Frame frame)
        {
            Volume volume = frame.Get(Volume);
            return IsLarge(volume.Space) ? volume.Halved() : volume;
        }

        private static bool IsLarge(Space? space) =>
            space is { Coarsening: 1, IsLiquid: false, Extent: >= LeastExtent } && Coarse.CanHalve(space.Domain.Size);
    }
}
