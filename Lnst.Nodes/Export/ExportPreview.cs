namespace Lnst.Nodes.Export;

/// <summary>Writes a PNG for each frame, and one animated PNG of them all that any browser plays.</summary>
[Node("export-preview", "Export", Lane = Lane.Io)]
internal sealed class ExportPreview : StoredSinkNode, IDisposable, IHasCost
{
    private FramePaths? paths;
    private AnimatedPng? animation;
    private long[][]? shapes;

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
    protected override IEnumerable<string> DeclaredOutputs =>
        Animation.Length > 0 ? [FramePaths.Pattern(Name, "png"), Animation] : [FramePaths.Pattern(Name, "png")];

    /// <inheritdoc/>
    public Cost CostOf(FluidSize input, int? frame) => new(input) { Written = input.Pixels * Estimate.About(1.5) };

    /// <inheritdoc/>
    public void Dispose() => animation?.Dispose();

    /// <inheritdoc/>
    protected override void Open()
    {
        paths = new FramePaths(Context, Name, "png");
        animation = Animation.Length > 0 ? new AnimatedPng(Context.OutputPath(Animation), FrameRate) : null;
    }

    /// <inheritdoc/>
    protected override IEnumerable<string> FilesOf(int frame) => [paths![frame]];

    /// <inheritdoc/>
    protected override void Write(Frame frame)
    {
        Image?[] wired = [frame.Find(Before), frame.Get(Image)];
        Tensor[] panels = [.. wired.OfType<Image>().Select(image => image.Pixels.Value)];
        shapes ??= [.. panels.Select(panel => panel.shape)];
        Picture picture = Panels.SideBySide(panels.Zip(shapes, Fit));
        if (animation is null)
            picture.WritePng(paths![frame.Number]);
        else
            animation.Add(picture, still: paths![frame.Number]);
    }

    /// <inheritdoc/>
    protected override void Save(EntryWriter entry) => entry.Write(shapes);

    /// <inheritdoc/>
    protected override void Restore(int frame, EntryReader entry)
    {
        shapes = entry.Read<long[][]>();
        animation?.Add(Picture.Read(paths![frame]));
    }

    /// <inheritdoc/>
    protected override void Finish() => animation?.Finish();

    /// <summary>
    /// A view with keys changes size, so each is cut or padded round its middle to the first frame's.
    /// </summary>
    private static Tensor Fit(Tensor pixels, long[] shape)
    {
        var (wider, taller) = (shape[3] - pixels.shape[3], shape[2] - pixels.shape[2]);
        return F.pad(pixels, [wider / 2, wider - wider / 2, taller / 2, taller - taller / 2]);
    }
}
