using Lnst.Nodes.Direction;
using Lnst.Nodes.Rendering;
using Lnst.Nodes.Resimulation;
using Lnst.Nodes.Sources;
using Lnst.Nodes.Surfaces;
using Lnst.Nodes.Transfer;

namespace Lnst.Nodes.Capacity;

/// <summary>Follows the size of the fluid from the sources through a graph.</summary>
internal static class Sizing
{
    /// <param name="nodes">Each after its inputs.</param>
    /// <param name="frame">The frame to read. Null reads nothing, and goes by what the sources saw in Open.</param>
    public static Dictionary<PlannedNode, FluidSize> Of(IReadOnlyList<OpenNode> nodes, int? frame)
    {
        var sizes = new Dictionary<PlannedNode, FluidSize>();
        foreach (OpenNode node in nodes)
        {
            FluidSize[] inputs = [.. node.Plan.Inputs.Values.Select(feed => sizes[feed])];
            sizes[node.Plan] = node.Plan.Type.Kind == NodeKind.Source ? Source(node, frame) : Result(node, inputs);
        }

        return sizes;
    }

    private static FluidSize Source(OpenNode source, int? frame)
    {
        if (frame is { } number && !source.Frames.Contains(number))
            return default;
        string resolution = $"{source.Plan.Id}.resolution";
        return source.Node switch
        {
            LoadSimulation load => load.SizeAt(frame) with { Knob = "the cache's resolution" },
            LoadParticles load => load.SizeAt(frame) with { Knob = $"{source.Plan.Id}.detail or the particle count" },
            LiquidSimulation liquid => liquid.Size with { Knob = resolution },
            SmokeSimulation smoke => Plume(smoke.Domain) with { Knob = resolution },
            MovingSphere sphere => Ball(sphere.Resolution) with { Knob = resolution },
            _ => default,
        };
    }

    // How far the smoke will spread is not known before it has.
    private static FluidSize Plume(Box domain) => new()
    {
        Domain = domain.Size,
        Cells = Amount.About(0.4 * domain.Count),
        Occupied = Amount.About(0.07 * domain.Count),
        Stored = Amount.About(0.1 * domain.Count),
    };

    private static FluidSize Ball(int resolution) => new()
    {
        Domain = new Int3(resolution, resolution / 2, resolution / 2),
        Cells = Math.Pow(0.4 * resolution, 3),
        Occupied = Math.Pow(0.31 * resolution, 3),
        Stored = Amount.About(Math.Pow(0.31 * resolution, 3)),
    };

    private static FluidSize Result(OpenNode node, FluidSize[] inputs)
    {
        FluidSize size =
            inputs.DefaultIfEmpty().MaxBy(input => input.Cells.Likely + input.Particles.Likely + input.Tiled.Likely);
        string id = node.Plan.Id;
        return node.Node switch
        {
            Upscale { Factor: > 1 and int factor } => size.Scaled(Math.Pow(factor, size.Dimensions)) with
            {
                Domain = size.Domain * factor is var all && size.Dimensions == 2 ? all with { Z = 1 } : all,
                Knob = $"{id}.factor",
            },

            // One particle may cover two cells, and two may share one.
            SampleParticles sample => size with
            {
                Particles = size.Occupied * new Amount(sample.Threshold <= FluidSize.Thin ? 0.5 : 0, 1.15),
            },
            Render render when size.Cells.Likely > 0 =>
                size with { Pixels = Pixels(render, size), PixelKnob = $"{id}.size or {id}.views" },
            Carve or LiquidSurface => size.OnTiles(),
            PrepareSurface surface when size.IsLiquid =>
                size.Zoomed(PrepareSurface.Zoom(size.Grain.Cell, size.Grain.Spacing, surface.Radius)) with
                {
                    Knob = surface.Radius > 0 ? $"the number of voxels with a larger {id}.radius" : size.Knob,
                },

            // The camera may see any part of it.
            LitViews views =>
                size.OnTiles() with { Pixels = Pixels(views.Size, size) * Amount.About(1), PixelKnob = $"{id}.size" },
            LitRender render => size.OnTiles() with { Pixels = Amount.About(Math.Pow(render.Size, 2)) },
            SelectParticles => size.Unsure(),
            _ when node.Plan.Type.Class.Assembly != typeof(Sizing).Assembly => size.Unsure(),
            _ => size with { Pixels = inputs.MaxPixels().Pixels, PixelKnob = inputs.MaxPixels().PixelKnob },
        };
    }

    private static FluidSize MaxPixels(this FluidSize[] sizes) =>
        sizes.DefaultIfEmpty().MaxBy(size => size.Pixels.Likely);

    private static Amount Pixels(Render render, FluidSize size) => render.Camera is not null
        ? Amount.About((double)render.Size * render.Size)
        : Pixels(render.Size, size) * (size.Dimensions == 2 ? 1 : render.Views);

    /// <summary>In a view where the domain's longest side has a length.</summary>
    private static Amount Pixels(int length, FluidSize size)
    {
        double zoom = (double)length / Math.Max(size.Domain.X, Math.Max(size.Domain.Y, size.Domain.Z));

        // Faint smoke is cropped away, and a thin fluid may be seen edge on.
        Amount face = new Amount(size.Occupied.Least, size.Cells.Likely).Pow(2.0 / size.Dimensions);
        return face * new Amount(0.25, 1) * (zoom * zoom);
    }
}
