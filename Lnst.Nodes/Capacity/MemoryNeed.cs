using Lnst.Nodes.Direction;
using Lnst.Nodes.Eulerian;
using Lnst.Nodes.Optimization;
using Lnst.Nodes.Rendering;
using Lnst.Nodes.Resimulation;
using Lnst.Nodes.Sources;
using Lnst.Nodes.Surfaces;
using Lnst.Nodes.Transfer;

namespace Lnst.Nodes.Capacity;

/// <summary>
/// The peak of a run's memory on the CPU: what waits on the wires, and the work of the hungriest node. Each least
/// figure counts only arrays that must be alive together. The likely ones are checked by docs/capacity.md's runs.
/// </summary>
internal static class MemoryNeed
{
    private static readonly Amount Process = new(0.15e9, 0.45e9);

    /// <param name="run">The run.</param>
    /// <param name="sizes">Of each node's result.</param>
    /// <param name="frame">The frame that the sizes are of, if any.</param>
    public static Need Of(RunOutline run, Dictionary<PlannedNode, FluidSize> sizes, int? frame)
    {
        OpenNode[] busy = [.. run.Nodes.Where(node => node.Computed.Any(other => other == (frame ?? other)))];
        Need Largest(Func<OpenNode, FluidSize, Need> part) =>
            busy.Select(node => part(node, sizes[node.Plan])).Aggregate(Need.None, Need.Max);

        Need total = new Need(Process) + Largest(Work) + Largest((node, size) => Window(node, size, frame));
        foreach (OpenNode node in busy)
        {
            Amount each = Amount.About(Result(node, sizes[node.Plan]).Likely);
            total += new Need(each, sizes[node.Plan].Knob)
                + new Need(each * (Math.Min(run.FramesInFlight, node.Frames.Count) - 1), "--frames-in-flight");
        }

        return total;
    }

    /// <summary>What a node adds to a frame that is under way.</summary>
    private static Amount Result(OpenNode node, FluidSize size) => node.Node switch
    {
        LoadParticles or LiquidSimulation => size.Cells * 4 + size.Particles * 70,
        { } when node.Plan.Type.Kind == NodeKind.Source => size.Cells * 16,
        Upscale { Factor: > 1 } => size.Cells * 16,
        SampleParticles => size.Particles * 20,
        Carve => size.Particles * 40 + size.Tiled * 8,
        LiquidSurface => size.Cells * 16 + size.Particles * 20,
        TidySurface => size.Cells * 4,
        LitViews or LitRender => size.Tiled * 30,
        _ => 0,
    };

    /// <summary>A window keeps the frames before, each with its grid, ids, positions and changes.</summary>
    private static Need Window(OpenNode node, FluidSize size, int? frame)
    {
        // Those frames may be smaller than this one.
        int before = Math.Min(node.Window - 1, node.Frames.Count(other => other < frame));
        Amount each = size.Cells * new Amount(4, 6) + size.Particles * new Amount(20, 40)
            + size.Tiled * Amount.About(40);
        return new Need(each * new Amount(before / 2.0, node.Window - 1), $"the window of node '{node.Plan.Id}'");
    }

    private static Need Work(OpenNode node, FluidSize size)
    {
        Need Fluid(Amount perCell, Amount perParticle) =>
            new(size.Cells * perCell + size.Particles * perParticle, size.Knob);

        // The least is the first layer's output, of 64 channels at half the size.
        Need network = new(size.Pixels * new Amount(64, 700), size.PixelKnob);
        return node.Node switch
        {
            // The plain grid, the stylized one and its gradient; ids, positions, change, gradient and Adam's moments.
            Optimize { FirstSteps: > 0 } optimize =>
                Fluid(new(12, 30), new(36, 250)) + new Need(size.Tiled * new Amount(40, 150), size.Knob)
                + (optimize.Steps > 0 ? network : Need.None),
            OptimizeVelocity => Fluid(new(16, 300), 0) + network,
            SampleParticles => Fluid(new(4, 20), new(20, 250)),
            ParticlesToGrid => Fluid(new(4, 20), new(20, 100)),
            LiquidSurface or TidySurface => Fluid(new(12, 40), new(20, 100)),
            Upscale { Factor: > 1 } => Fluid(new(4, 50), 0),
            SmokeSimulation smoke => new Need(new Amount(60, 550) * smoke.Domain.Count, size.Knob),
            _ => Fluid(new(4, 20), new(20, 100)),
        };
    }
}
