using System.Numerics;

namespace Lnst.Nodes.Rendering;

/// <summary>How a fluid is drawn.</summary>
internal enum Medium
{
    /// <summary>As what it was loaded as.</summary>
    Auto,

    /// <summary>The light that it sends to the camera, dimmed by what is in front.</summary>
    Smoke,

    /// <summary>The light that it absorbs.</summary>
    Liquid,
}

/// <summary>
/// Draws a fluid, in colour if it has one. The exposure follows the unstylized fluid, slowly, so that before and after
/// are comparable and neither flickers.
/// </summary>
[Node("render", "Rendering", Lane = Lane.Io)]
internal sealed class Render : SequentialNode<Image, Exposure>, IHasCost
{
    private FrameSpan frameSpan;

    /// <summary>The fluid.</summary>
    public required Input<Volume> Volume { get; init; }

    /// <summary>A perspective camera, in place of the orthographic views below.</summary>
    public Input<Shot>? Camera { get; init; }

    /// <summary>Turns the view round the up axis, to its right. 0 is the front view of Houdini and Blender.</summary>
    [Parameter(Min = -360, Max = 360, Unit = "degrees")]
    public float Azimuth { get; init; }

    /// <summary>How much further the view turns from the fluid's first frame to its last, for a turntable.</summary>
    [Parameter(Min = -3600, Max = 3600, Unit = "degrees")]
    public int Turn { get; init; }

    /// <summary>Raises the view.</summary>
    [Parameter(Min = -90, Max = 90, Unit = "degrees")]
    public float Elevation { get; init; }

    /// <summary>The number of views. The style holds from all of them, and each costs as much as the first.</summary>
    [Parameter(Min = 1, Max = 32)]
    public int Views { get; init; } = 1;

    /// <summary>How far the views spread to either side. 180 is all round.</summary>
    [Parameter(Min = 0, Max = 180, Unit = "degrees")]
    public float AzimuthSpread { get; init; } = 10;

    /// <summary>How far the views spread up and down.</summary>
    [Parameter(Min = 0, Max = 90, Unit = "degrees")]
    public float ElevationSpread { get; init; } = 5;

    /// <summary>
    /// The domain's longest side in the picture, or a camera's height. Larger gives a finer pattern, slowly.
    /// </summary>
    [Parameter(Min = 32, Max = 4096, Unit = "pixels")]
    public int Size { get; init; } = 450;

    /// <summary>How to draw a fluid that would be less than a seventh of that size thick.</summary>
    [Parameter]
    public ThinFluid Thin { get; init; } = ThinFluid.Plain;

    /// <summary>How to draw the fluid.</summary>
    [Parameter]
    public Medium Medium { get; init; } = Medium.Auto;

    /// <summary>
    /// How much the fluid hides. At 1, a liquid of its usual thickness stops about two thirds of the light.
    /// </summary>
    [Parameter(Min = 0, Max = 20)]
    public float Opacity { get; init; } = 1;

    /// <inheritdoc/>
    public Cost CostOf(FluidSize input, int? frame)
    {
        FluidSize size = WithPictures(input) with { PixelSetting = $"{Context.NodeId}.size or {Context.NodeId}.views" };
        return new(size)
        {
            Passing = size.Pixels * 12,
            Work = size.ToEvaluate() + size.Voxels * 4 + size.Pixels * 20,
            Step = size.IsSparse || size.Space is { Magnification: > 1 } ? size.TiledVoxels * 24 : size.Voxels * 8,
            IsMostlyPixels = size.Pixels.Likely > size.Voxels.Likely,
        };
    }

    /// <inheritdoc/>
    protected override void Open() => frameSpan = Turn != 0 ? FrameSpan.Of(Context) : default;

    /// <inheritdoc/>
    protected override (Image Result, Exposure State) Process(Frame frame, Exposure? previous)
    {
        Volume volume = frame.Get(Volume);
        Shot? shot = frame.Find(Camera);
        int size = (int)(Size * Thin.Zoom(volume.Space, shot?.SpansInFrame(volume)));
        Camera[] cameras = shot is not null
            ? [shot.In(volume, size)]
            : Orbit(volume.Space, Azimuth + Turn * frameSpan.At(frame.Number), Views, size);
        bool liquid = Medium == Medium.Auto ? volume.Space.IsLiquid : Medium == Medium.Liquid;
        bool cropped = Thin == ThinFluid.Crops && size > Size;
        var views = PaperViews.Through(volume, cameras, cropped, Context.Operators());
        return PaperImage.Compose(volume, views, liquid, Opacity, previous);
    }

    private Camera[] Orbit(Space space, float azimuth, int views, int size) => Rendering.Camera.Spread(
        space, new Vector2(azimuth, Elevation), new Vector2(AzimuthSpread, ElevationSpread), views, size);

    private FluidSize WithPictures(FluidSize size)
    {
        if (size is not { Space: { } space, Footprint: { } footprint })
            return size;
        float zoom = Thin.Zoom(space);
        Camera[] cameras = Orbit(footprint.Space, Azimuth, Camera is null ? Views : 1, (int)(Size * zoom));
        return size.Through(cameras, cropped: Thin == ThinFluid.Crops && zoom > 1, ownCamera: Camera is not null);
    }
}
