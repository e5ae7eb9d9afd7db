using Lnst.Nodes.Direction;
using Lnst.Nodes.Eulerian;
using Lnst.Nodes.Export;
using Lnst.Nodes.Losses;
using Lnst.Nodes.Optimization;
using Lnst.Nodes.Rendering;
using Lnst.Nodes.Resimulation;
using Lnst.Nodes.Sources;
using Lnst.Nodes.Surfaces;
using Lnst.Nodes.Transfer;

namespace Lnst.Nodes.Capacity;

/// <summary>The bytes that each kind of node takes for one frame, from the size of its result.</summary>
internal static class NodeMemory
{
    /// <summary>What it adds to the fluid, which so lives until the last window has let go of the frame.</summary>
    public static Amount Lasting(Node node, FluidSize size) => node switch
    {
        LoadParticles or LiquidSimulation => size.Cells * 4 + size.Particles * 40,
        SmokeSimulation or MovingSphere => size.AtFullSize().Cells * (12 + 4 * size.Fields),
        LoadSimulation or Upscale { Factor: > 1 } => size.AtFullSize().Cells * (4 * size.Fields),

        // Ids and positions.
        SampleParticles => size.Particles * 20,
        MultiScaleDensity density => size.Particles * (4 * density.Scales),

        // Two lattices with their weights, and the changes.
        Carve => size.Particles * 50 + size.Tiled * 8,
        Optimize => size.Particles * (4 * size.Changes),

        // The dense fields, the potentials, and the velocity that follows from them.
        OptimizeVelocity => size.Cells * 100,
        _ => 0,
    };

    /// <summary>What its result holds besides, only while the frame is under way.</summary>
    public static Amount Passing(Node node, FluidSize size) => node switch
    {
        LoadSimulation or Upscale { Factor: > 1 } => size.Cells * 12,
        ParticlesToGrid when size.IsCarved => size.Tiled * (12 * size.Fields),
        ParticlesToGrid => size.Cells * (4 + 4 * size.Paints) + size.Particles * 4,
        LiquidSurface => size.Cells * 16 + size.Particles * 20,
        TidySurface => size.Cells * 4,
        StylizationVelocity => size.Cells * 16,
        Render => size.Pixels * 12,
        LitViews => size.Tiled * 20 + size.Pixels * 20,
        _ => 0,
    };

    /// <summary>What it needs during its own call. An optimiser also needs the <see cref="Step"/>s above it.</summary>
    public static Amount Work(Node node, FluidSize size) => node switch
    {
        LoadSimulation or Upscale { Factor: > 1 } => size.AtFullSize().Cells * 32,
        SmokeSimulation smoke => new Amount(200, 350) * smoke.Domain.Count,
        SampleParticles => size.Cells * 12 + size.Particles * 80,

        // The change, its gradient and Adam's moments, in this frame and the one before.
        Optimize => size.Particles * (44 * size.Changes),
        OptimizeVelocity => size.Cells * 200,
        AlignVelocity => size.Cells * 100,
        LitRender => Drawn(size.AtFullSize()) + size.AtFullSize().Tiled * 120 + size.Pixels * 100,
        Render => Drawn(size) + size.Cells * 4 + size.Pixels * 20,
        ExportVolume => Drawn(size.AtFullSize()) + size.AtFullSize().Cells * (12 * (size.Fields + size.Paints)),
        TidySurface => size.Cells * 40,
        Score => size.Cells * 50,
        _ => size.Cells * 8 + size.Particles * 40,
    };

    /// <summary>What it keeps for its adjoint during a step of an optimiser, with its gradients.</summary>
    public static Amount Step(Node node, FluidSize size) => node switch
    {
        ParticlesToGrid when size.IsCarved => size.Tiled * (40 + 30 * size.Fields),
        ParticlesToGrid => size.Cells * (12 + 12 * size.Paints) + size.Particles * 20,
        LiquidSurface => size.Cells * 24 + size.Particles * 40,
        Transport => size.Cells * 330,
        Render => size.IsSparse || size.Space is { Magnification: > 1 } ? size.Tiled * 24 : size.Cells * 8,
        LitViews => size.Tiled * 60,
        _ => 0,
    };

    /// <summary>The same for its pictures: the features of the built-in network, and their gradients.</summary>
    public static Amount Features(Node node, FluidSize size) => node switch
    {
        StyleLoss when size.Pixels.Likely > StyleLoss.PixelsAtOnce =>
            size.Pixels * (700 * Math.Max(1.0 / size.Views, StyleLoss.PixelsAtOnce / size.Pixels.Likely)),
        StyleLoss or SemanticLoss or ContentLoss => size.Pixels * 700,
        _ => 0,
    };

    /// <summary>The setting that lowers most of what it needs.</summary>
    public static string? Knob(Node node, FluidSize size) =>
        node is Render or LitViews or LitRender && size.Pixels.Likely > size.Cells.Likely ? size.PixelKnob : size.Knob;

    /// <summary>A deferred grid is computed by the first node that draws or writes it.</summary>
    private static Amount Drawn(FluidSize size) =>
        size.IsCarved ? size.Tiled * (80 + 40 * size.Fields) : size.Cells * 8 + size.Particles * 20;
}
