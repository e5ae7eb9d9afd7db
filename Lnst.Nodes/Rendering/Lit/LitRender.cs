using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Rendering;

/// <summary>
/// Draws a fluid through the scene's camera and under its lights, much as your renderer will. The picture is sRGB over
/// black, like Blender's Standard view transform.
/// </summary>
[Node("lit-render", "Rendering", Lane = Lane.Io)]
internal sealed class LitRender : FrameNode<Image>, IHasCost
{
    /// <summary>The fluid.</summary>
    public required Input<Volume> Volume { get; init; }

    /// <summary>The camera and the lights.</summary>
    public required Input<Scene> Scene { get; init; }

    /// <summary>The fluid's material.</summary>
    public required Input<Shading> Shading { get; init; }

    /// <summary>The picture's height. A thin fluid in a wide view gets up to twice that.</summary>
    [Parameter(Min = 32, Max = 4096, Unit = "pixels")]
    public int Size { get; init; } = 450;

    /// <summary>Draws coarsened smoke on the voxels that will be exported. Off is quicker, and blurrier.</summary>
    [Parameter]
    public bool FullSize { get; init; } = true;

    internal static Image Draw(Volume volume, Scene scene, Shading shading, int height, TensorOperators operators)
    {
        var voxels = new Voxels(volume, _ => scene.Lights, operators);
        var picture = new LitPicture(voxels, shading, Film.Whole(scene.Camera, height), _ => scene.Camera);
        return picture.Encoded(exposure: 1, grey: false, Image.Subject(picture.Value));
    }

    /// <inheritdoc/>
    public Cost CostOf(FluidSize input, int? frame)
    {
        FluidSize size = input.Lit(Size, ThinFluid.Enlarged) with { PixelSetting = $"{Context.NodeId}.size" };
        FluidSize drawn = FullSize ? size.AtFullSize() : size;
        return new(size)
        {
            Work = drawn.ToEvaluate() + drawn.TiledVoxels * 120 + size.Pixels * 100,
            IsMostlyPixels = size.Pixels.Likely > size.Voxels.Likely,
        };
    }

    /// <inheritdoc/>
    protected override Image Process(Frame frame)
    {
        Volume volume = FullSize ? frame.Get(Volume).AtFullSize() : frame.Get(Volume);
        float zoom = ThinFluid.Enlarged.Zoom(volume.Space, frame.Get(Scene).Camera.SpansInFrame(volume));
        return Draw(volume, frame.Get(Scene), frame.Get(Shading), (int)(Size * zoom), Context.Operators());
    }
}
