using System.Numerics;
using Lnst.Nodes.Direction;
using Lnst.Nodes.Eulerian;
using Lnst.Nodes.Export;
using Lnst.Nodes.Losses;
using Lnst.Nodes.Rendering;
using Lnst.Nodes.Resimulation;
using Lnst.Nodes.Scenes;
using Lnst.Nodes.Sources;
using Lnst.Nodes.Surfaces;
using Lnst.Nodes.Transfer;

namespace Lnst.Nodes.Capacity;

/// <summary>Follows the size of the fluid from the sources through a graph.</summary>
internal static class Sizing
{
    /// <param name="run">The run.</param>
    /// <param name="frame">The frame to read. Null reads nothing, and goes by what the sources saw in Open.</param>
    /// <param name="quality">A draft halves large smoke, and the pictures that a network sees.</param>
    public static Probe Of(RunOutline run, int? frame, Quality quality)
    {
        var sizes = new Dictionary<PlannedNode, FluidSize>();
        foreach (OpenNode node in run.Nodes)
        {
            FluidSize size = node.Plan.Type.Kind == NodeKind.Source
                ? Source(node, frame)
                : Result(run, node, Joined([.. node.Plan.Inputs.Values.Select(feed => sizes[feed])]));
            sizes[node.Plan] = quality == Quality.Draft ? Drafted(node, size) : size;
        }

        return new Probe(frame, sizes);
    }

    /// <summary>The nodes that feed a node, directly or not.</summary>
    public static IEnumerable<OpenNode> Above(this RunOutline run, OpenNode node)
    {
        HashSet<PlannedNode> feeds = [.. node.Plan.Inputs.Values];
        foreach (OpenNode other in run.Nodes.Reverse().Where(other => feeds.Contains(other.Plan)))
        {
            feeds.UnionWith(other.Plan.Inputs.Values);
            yield return other;
        }
    }

    private static FluidSize Source(OpenNode source, int? frame)
    {
        if (frame is { } number && !source.Frames.Contains(number))
            return default;
        string resolution = $"{source.Plan.Id}.resolution";
        return source.Node switch
        {
            LoadSimulation load => load.SizeAt(frame) with
            {
                Knob = "the cache's resolution",
                OtherGrids = load.VdbBytes,
            },
            LoadParticles load => load.SizeAt(frame) with { Knob = $"{source.Plan.Id}.detail or the particle count" },
            LiquidSimulation liquid => liquid.Size with { Knob = resolution },
            SmokeSimulation smoke => WithVelocity(Plume(smoke)) with { Knob = resolution },
            MovingSphere sphere => Ball(sphere.Resolution) with { Knob = resolution },
            _ => default,
        };
    }

    // How far the smoke will spread is not known before it has.
    private static FluidSize Plume(SmokeSimulation smoke)
    {
        Box domain = smoke.Domain;
        var cells = Amount.About(0.6 * domain.Count);
        Amount occupied = cells * (smoke.Flat ? 0.5 : 0.2);
        return FluidSize.InBox(new Space(domain, UpAxis.Y, 1), domain, cells, occupied) with
        {
            Fields = smoke.Scene == SmokeScene.Fire ? 2 : 1,
        };
    }

    private static FluidSize WithVelocity(FluidSize size) => size with { OtherGrids = 7 * size.Cells.Likely };

    private static FluidSize Ball(int resolution)
    {
        var space = new Space(new Box(default, new Int3(resolution, resolution / 2, resolution / 2)), UpAxis.Y, 1);
        var box = new Box(default, new Int3(2 * resolution / 5));
        return FluidSize.InBox(space, box, box.Count, Math.PI / 6 * box.Count);
    }

    /// <summary>The largest fluid among a node's inputs, with the largest picture.</summary>
    private static FluidSize Joined(FluidSize[] inputs)
    {
        FluidSize picture = inputs.DefaultIfEmpty().MaxBy(input => input.Pixels.Likely);
        return inputs.DefaultIfEmpty().MaxBy(input => input.Cells.Likely + input.Particles.Likely) with
        {
            Pixels = picture.Pixels,
            Views = picture.Views,
            PixelKnob = picture.PixelKnob,
        };
    }

    private static FluidSize Result(RunOutline run, OpenNode node, FluidSize size)
    {
        string id = node.Plan.Id;
        return node.Node switch
        {
            Upscale { Factor: > 1 and int factor } => size.Refined(factor) with { Knob = $"{id}.factor" },
            Coarsen coarsen => Coarsened(coarsen, size),
            SampleParticles sample => size with
            {
                Particles = size.Occupied * (sample.Threshold <= FluidSize.Thin ? 1 : Amount.About(1)),
            },
            MultiScaleDensity density => size with { Changes = size.Changes + density.Scales },
            Carve => size with { Changes = size.Changes + 4, IsCarved = true },
            Paint paint when (paint.Attribute == Particles.ColourName ? 3 : 1) is var channels =>
                size with { Changes = size.Changes + channels, Paints = size.Paints + channels },
            PrepareSurface surface when size.Space is { IsLiquid: true } =>
                size.Zoomed(PrepareSurface.Zoom(size.Grain.Cell, size.Grain.Spacing, surface.Radius)) with
                {
                    Knob = surface.Radius > 0 ? $"the number of voxels with a larger {id}.radius" : size.Knob,
                },

            // These read a volume's dense tensors.
            StylizationVelocity or Score or PositionRegulariser => size.Dense(id),

            // These take a fluid only to learn where it is, or how thick.
            LoadScene or SmokeShader or FireShader => default,
            Render render => Drawn(render, size) with { PixelKnob = $"{id}.size or {id}.views" },
            LitViews views =>
                Lit(run, node, size, views.Size, views.Spread, cropped: true) with { PixelKnob = $"{id}.size" },
            LitRender render =>
                Lit(run, node, size, render.Size, spread: 0, cropped: false) with { PixelKnob = $"{id}.size" },
            SemanticLoss loss => size with { Pixels = size.Pixels * (1 / (loss.Scale * loss.Scale)) },
            SelectParticles => size.Unsure(),
            _ when node.Plan.Type.Class.Assembly != typeof(Sizing).Assembly => size.Unsure(),
            _ => size,
        };
    }

    private static FluidSize Coarsened(Coarsen coarsen, FluidSize size) =>
        size.Space is { } space && coarsen.Halves(space) ? Coarsened(coarsen, size.Halved()) : size;

    private static FluidSize Drafted(OpenNode node, FluidSize size) => node.Node switch
    {
        LoadSimulation or SmokeSimulation or MovingSphere or Upscale
            when size.Space is { Coarsening: 1, IsLiquid: false } space && Coarse.IsLarge(space.Domain.Size) =>
            size.Halved(),

        // It draws the coarse copy as it is.
        LitRender when size.Space is { } space => size with { Space = space with { Coarsening = 1 } },
        StyleLoss or SemanticLoss or ContentLoss => size with { Pixels = size.Pixels * 0.25 },
        _ => size,
    };

    private static FluidSize Drawn(Render render, FluidSize size)
    {
        if (size is not { Space: { } space, Footprint: { } footprint })
            return size;
        float zoom = render.Thin switch
        {
            ThinFluid.Crops => space.Magnification,
            ThinFluid.Enlarged => Math.Min(space.Magnification, 2),
            _ => 1,
        };
        Camera[] cameras = Camera.Spread(
            footprint.Space, new Vector2(render.Azimuth, render.Elevation),
            new Vector2(render.AzimuthSpread, render.ElevationSpread), render.Camera is null ? render.Views : 1,
            (int)(render.Size * zoom));
        Film film = footprint.Film(cameras, cropped: render.Thin == ThinFluid.Crops && zoom > 1);
        return Shown(size, film, cameras.Length, Seen(size, render.Camera is not null));
    }

    private static FluidSize Lit(
        RunOutline run, OpenNode node, FluidSize size, int length, float spread, bool cropped)
    {
        if (size is not { Space: { } space, Footprint: { } footprint })
            return size;
        LoadScene? scene = run.Above(node).Select(other => other.Node).OfType<LoadScene>().FirstOrDefault();
        float zoom = cropped ? space.Magnification : Math.Min(space.Magnification, 2);
        Camera Turned(float azimuth) =>
            Camera.Orbit(footprint.Space, azimuth, scene?.Elevation ?? 0, (int)(length * zoom));
        Camera front = footprint.InPerspective(Turned(0));
        Camera[] cameras = [.. new[] { 0, -spread, spread }.Select(Turned)
            .Select(turned => front with { Right = turned.Right, Up = turned.Up })];
        Film film = footprint.Film(cameras, cropped && (zoom > 1 || size.IsSparse));
        return Shown(size, film, 1, Seen(size, scene is not { Path: "", Camera: null }));
    }

    private static FluidSize Shown(FluidSize size, Film film, int cameras, Amount seen) => size with
    {
        Views = cameras * film.Views,
        Pixels = seen * ((double)cameras * film.Views * film.Width * film.Height),
    };

    /// <summary>The part of a footprint that shows. A user's camera may see any of it.</summary>
    private static Amount Seen(FluidSize size, bool ownCamera) =>
        new(ownCamera || size.Cells.Likely == 0 ? 0 : size.Cells.Least / size.Cells.Likely, 1);
}
