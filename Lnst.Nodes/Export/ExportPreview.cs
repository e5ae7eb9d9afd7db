namespace Lnst.Nodes.Export;

/// <summary>Writes a PNG for each frame, and one animated PNG of them all that any browser plays.</summary>
[Node("export-preview", "Export", Lane = Lane.Io)]
public sealed class ExportPreview : SinkNode, IDisposable
{
    private FramePaths? paths;
    private AnimatedPng? animation;

    /// <summary>The picture to write.</summary>
    public required Input<Image> Image { get; init; }

    /// <summary>A picture to put on its left, for comparison.</summary>
    public Input<Image>? Before { get; init; }

    /// <summary>The frames' path within the output folder, before the frame number.</summary>
    [Parameter]
    public string Name { get; init; } = "preview/frame";

    /// <summary>The animation's path within the output folder. Empty writes none.</summary>
    [Parameter]
    public string Animation { get; init; } = "animation.png";

    /// <summary>The speed of the animation.</summary>
    [Parameter(Min = 1, Max = 120, Unit = "frames per second")]
    public float FrameRate { get; init; } = 24;

    /// <inheritdoc/>
    public void Dispose() => animation?.Dispose();

    /// <inheritdoc/>
    protected override void Open()
    {
        paths = new FramePaths(Context, Name, "png");
        animation = Animation.Length > 0 ? new AnimatedPng(Context.OutputPath(Animation), FrameRate) : null;
    }

    /// <inheritdoc/>
    protected override void Write(Frame frame)
    {
        Picture picture = Snapshot.Compose(new[] { frame.Find(Before), frame.Get(Image) }.OfType<Image>());
        picture.WritePng(paths![frame]);
        animation?.Add(picture);
    }

    /// <inheritdoc/>
    protected override void Finish() => animation?.Finish();
}
