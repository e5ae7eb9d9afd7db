using System.Numerics;

namespace Lnst.Nodes.Rendering;

/// <summary>
/// The lit picture for a loss to judge. Each step sees the fluid from another side of the camera, so the pattern
/// becomes a relief that survives a camera move. The picture is grey, and cropped to the fluid, or to each part of a
/// sparse one. A fluid that would be very dark or bright is exposed to suit.
/// </summary>
[Node("lit-views", "Rendering", Lane = Lane.Io)]
internal sealed class LitViews : SequentialNode<Image, Exposure>, IHasCost
{
    /// <summary>The mean linear brightness of the unstylized fluid, between which it is shown as it is.</summary>
    private const float Darkest = 0.1f, Brightest = 0.5f;

    /// <summary>Along the domain. A motif is about a tenth of it, and needs several voxels.</summary>
    private const int FewVoxels = 80;

    /// <summary>The fluid.</summary>
    public required Input<Volume> Volume { get; init; }

    /// <summary>The camera and the lights.</summary>
    public required Input<Scene> Scene { get; init; }

    /// <summary>The fluid's material.</summary>
    public required Input<Shading> Shading { get; init; }

    /// <summary>How far the views turn round the fluid, to either side of the camera. 180 is all round.</summary>
    [Parameter(Min = 0, Max = 180, Unit = "degrees")]
    public float Spread { get; init; } = 20;

    /// <summary>How far the lights turn round it, so that the style survives a change of lighting.</summary>
    [Parameter(Min = 0, Max = 180, Unit = "degrees")]
    public float LightSpread { get; init; } = 45;

    /// <summary>
    /// The domain's longest side in the picture, as long as the camera's frame is then from half to twice this tall.
    /// A thin fluid is enlarged until it is a seventh of this thick. Larger gives a finer pattern, slowly.
    /// </summary>
    [Parameter(Min = 32, Max = 4096, Unit = "pixels")]
    public int Size { get; init; } = 450;

    /// <inheritdoc/>
    public Cost CostOf(FluidSize input, int? frame)
    {
        FluidSize size = input.Lit(Size, ThinFluid.Crops, Spread) with { PixelSetting = $"{Context.NodeId}.size" };
        return new(size)
        {
            Passing = size.TiledVoxels * 20 + size.Pixels * 20,
            Step = size.TiledVoxels * 60,
            IsMostlyPixels = size.Pixels.Likely > size.Voxels.Likely,
        };
    }

    /// <inheritdoc/>
    protected override (Image Result, Exposure State) Process(Frame frame, Exposure? previous)
    {
        var (volume, shading, (shot, lights, up)) = (frame.Get(Volume), frame.Get(Shading), frame.Get(Scene));
        if (previous is null && volume.Space is { IsLiquid: false, Coarsening: 1, Extent: < FewVoxels and var extent })
            Context.Report($"The domain is only {extent} voxels long, which blurs the pattern. Upscale the fluid.");
        var arc = new Turntable(new Scene(shot, [.. lights.Select(Grey)], up), volume, frame.Number)
        {
            CameraSpread = volume.Space.IsFlat ? 0 : Spread,
            LightSpread = LightSpread,
        };
        var voxels = new Voxels(volume, arc.LightsAt, Context.Operators());
        Shot[] cameras = arc.Cameras();
        var cropping = new Cropping(voxels.Tiles, volume.CellsToWorld, cameras, Pitch(volume, shot));
        Film film = volume.Space.Magnification > 1 || !volume.Region.IsBox ? cropping.Least() : cropping.Whole();
        var picture = new LitPicture(voxels, shading, film, arc.CameraAt);
        Tensor layers = picture.Value, mask = Image.Subject(layers);
        foreach (Shot other in cameras[1..])
        {
            using var values = new SharedScope();
            using var scope = NewDisposeScope();
            mask.copy_(maximum(mask, picture.Subject(other)));
        }

        int channels = (int)layers.shape[1] - 2;
        float cover = layers.narrow(1, 0, 1).Total().item<float>();
        float level = layers.narrow(1, 2, channels).Total().item<float>() / channels / MathF.Max(cover, 1e-6f);
        var exposure = Exposure.Following(previous, level);
        float gain = exposure.Level > 0 ? Math.Clamp(exposure.Level, Darkest, Brightest) / exposure.Level : 1;
        return (picture.Encoded(gain, grey: true, mask), exposure);
    }

    /// <summary>The picture will be grey, and one channel is quicker to render than three.</summary>
    private static Light Grey(Light light) =>
        light with { Irradiance = new Vector3(Vector3.Dot(light.Irradiance, new(0.2126f, 0.7152f, 0.0722f))) };

    /// <summary>It follows the fluid, so that the pattern keeps its size there as the camera draws near.</summary>
    private float Pitch(Volume volume, Shot shot) =>
        2 / (Size * Math.Clamp(shot.SpansInFrame(volume), 0.5f, 2 * volume.Space.Magnification));
}
