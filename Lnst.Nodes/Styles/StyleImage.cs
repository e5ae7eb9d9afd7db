using System.Runtime.CompilerServices;
using Lnst.Nodes.Loaders;

namespace Lnst.Nodes.Styles;

/// <summary>
/// Reads the picture whose style the fluid takes on. Transparent parts of it are left out of the style. Ink of one
/// colour on a transparent ground is put on white if it is dark, and on black if it is light.
/// </summary>
[Node("style-image", "Sources")]
internal sealed class StyleImage : FrameNode<Image>
{
    /// <summary>The short side at scale 1, which suits a render of Render's default size.</summary>
    internal const int ShortSide = 300;

    /// <summary>A picture whose colours spread less than this has its pattern, if any, in its alpha.</summary>
    private const float InkSpread = 0.02f;

    /// <summary>The outline of a plain shape, such as a disc or a triangle, over the root of its area.</summary>
    private const float PlainOutline = 6;

    /// <summary>One step of 8 bits.</summary>
    private const float FlatSpread = 1f / 255;

    /// <summary>What to use while no path is given.</summary>
    [Fallback(nameof(Path))]
    public Input<Image>? Fallback { get; init; }

    /// <summary>A PNG, JPEG, WebP, GIF, BMP, TIFF, TGA, HDR or OpenEXR file.</summary>
    [Parameter(Path = PathKind.File)]
    public string Path { get; init; } = "";

    /// <summary>
    /// The size of the pattern on the fluid. At 1 the picture's short side spans two thirds of the domain.
    /// </summary>
    [Parameter(Min = 0.1, Max = 4)]
    public float Scale { get; init; } = 1;

    /// <summary>Turns the picture anticlockwise.</summary>
    [Parameter(Min = -360, Max = 360, Unit = "degrees")]
    public float Rotation { get; init; }

    /// <summary>
    /// Repeats the picture this many times each way within the same size. Meant for seamless textures.
    /// </summary>
    [Parameter(Min = 1, Max = 16)]
    public int Tiles { get; init; } = 1;

    /// <summary>The share of the width to cut off on the left. What remains counts as the whole picture.</summary>
    [Parameter(Min = 0, Max = 1)]
    public float CropLeft { get; init; }

    /// <summary>The share of the height to cut off at the top.</summary>
    [Parameter(Min = 0, Max = 1)]
    public float CropTop { get; init; }

    /// <summary>The share of the width to cut off on the right.</summary>
    [Parameter(Min = 0, Max = 1)]
    public float CropRight { get; init; }

    /// <summary>The share of the height to cut off at the bottom.</summary>
    [Parameter(Min = 0, Max = 1)]
    public float CropBottom { get; init; }

    private string Subject => CropLeft + CropTop + CropRight + CropBottom > 0 ? $"The crop of {Path}" : Path;

    /// <inheritdoc/>
    protected override IEnumerable<string> Validate() =>
        Path.Length == 0
            ? [$"No picture is given. Use {Hint("path=FILE")} to name one, such as a PNG, JPEG, TIFF or OpenEXR file."]
        : CropLeft + CropRight >= 1 ? ["The crop leaves nothing. Make cropLeft and cropRight add up to less than 1."]
        : CropTop + CropBottom >= 1 ? ["The crop leaves nothing. Make cropTop and cropBottom add up to less than 1."]
        : FileErrors.Of(() => Picture.Measure(Path));

    /// <inheritdoc/>
    protected override Image Process(Frame frame)
    {
        Tensor rgba = Premultiplied(Picture.Read(Path));
        rgba = Cropped(Cropped(rgba, 2, CropTop, CropBottom), 3, CropLeft, CropRight).to(Context.Device());

        // A long strip is cut to four times its short side, which holds its style and bounds the memory.
        long shortSide = Math.Min(rgba.shape[2], rgba.shape[3]);
        double zoom = ShortSide * Scale / Tiles / shortSide;
        foreach (int dim in (int[])[2, 3])
        {
            long kept = Math.Min(rgba.shape[dim], 4 * shortSide);
            rgba = rgba.narrow(dim, (rgba.shape[dim] - kept) / 2, kept);
        }

        long[] size = [.. rgba.shape[2..].Select(side => Math.Max(1, (long)Math.Round(side * zoom)))];
        rgba = F.interpolate(
            rgba.contiguous(), size, mode: InterpolationMode.Bicubic, align_corners: false, antialias: true);
        if (Alpha(rgba).max().item<float>() < 0.01f)
            throw new NodeException($"{Subject} is wholly transparent, so it has no style to give.");

        Tensor Placed(Tensor planes) => Rotate(planes.repeat(1, 1, Tiles, Tiles), Rotation).clamp_(0, 1);
        Tensor? grounded = IsInk(rgba) ? Grounded(rgba) : null;
        if (Spread(grounded ?? rgba) < FlatSpread)
            Context.Warn($"{Subject} is one flat colour, so it has no pattern to give. Choose one with a pattern.");
        Tensor shown = Placed(grounded ?? rgba);
        return new Image(Colours(shown).contiguous(), Alpha(shown).contiguous())
        {
            Cover = grounded is null ? null : Alpha(Placed(rgba)).contiguous(),
        };
    }

    /// <summary>Cuts shares off both ends of an axis, to the nearest pixel, and leaves at least one.</summary>
    private static Tensor Cropped(Tensor rgba, int dim, double before, double after)
    {
        long side = rgba.shape[dim];
        long first = Math.Min((long)Math.Round(before * side), side - 1);
        return rgba.narrow(dim, first, Math.Max(1, side - (long)Math.Round(after * side) - first));
    }

    private static Tensor Colours(Tensor rgba) => rgba.narrow(1, 0, 3);

    private static Tensor Alpha(Tensor rgba) => rgba.narrow(1, 3, 1);

    /// <summary>[1,3,1,1], over what is not transparent.</summary>
    private static Tensor MeanColour(Tensor rgba) => Colours(rgba).sum([2, 3], keepdim: true) / Alpha(rgba).sum();

    /// <summary>The standard deviation of the channel that varies most, with each pixel weighted by alpha².</summary>
    private static float Spread(Tensor rgba) =>
        ((Colours(rgba) - MeanColour(rgba) * Alpha(rgba)).square().sum([2, 3]).max() / Alpha(rgba).square().sum())
        .sqrt().item<float>();

    /// <summary>Whether a picture has one colour, and an alpha that is more than the outline of a cut-out.</summary>
    private static bool IsInk(Tensor rgba)
    {
        Tensor cover = Alpha(rgba) / Alpha(rgba).max();
        Tensor outline = cover.diff(dim: 2).abs().sum() + cover.diff(dim: 3).abs().sum();
        return Spread(rgba) < InkSpread && (outline / cover.sum().sqrt()).item<float>() > PlainOutline;
    }

    /// <summary>The ink over the ground that it stands out from more, by its Rec. 601 luma.</summary>
    private static Tensor Grounded(Tensor rgba)
    {
        ReadOnlySpan<float> ink = MeanColour(rgba).Download<float>();
        float ground = 0.299f * ink[0] + 0.587f * ink[1] + 0.114f * ink[2] < 0.5f ? 1 : 0;
        return cat([Colours(rgba) + (1 - Alpha(rgba)) * ground, ones_like(Alpha(rgba))], 1);
    }

    /// <summary>[1,4,height,width], with the colours times the alpha.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Tensor Premultiplied(Picture picture)
    {
        Tensor result = empty([1, 4, picture.Height, picture.Width], device: CPU);
        Span<float> planes = result.Span<float>();
        float[] rgba = picture.Rgba;
        for (int i = 0, count = rgba.Length / 4; i < count; i++)
        {
            float alpha = planes[3 * count + i] = rgba[4 * i + 3];
            for (int channel = 0; channel < 3; channel++)
                planes[channel * count + i] = rgba[4 * i + channel] * alpha;
        }

        return result;
    }

    /// <summary>
    /// Turns the picture on a canvas that holds all of it. The corners mirror it, and are transparent.
    /// </summary>
    private static Tensor Rotate(Tensor rgba, float degrees)
    {
        if (degrees % 360 == 0)
            return rgba;
        var (sin, cos) = float.SinCosPi(degrees / 180);
        var (height, width) = ((float)rgba.shape[2], (float)rgba.shape[3]);
        float across = MathF.Round(MathF.Abs(width * cos) + MathF.Abs(height * sin));
        float down = MathF.Round(MathF.Abs(width * sin) + MathF.Abs(height * cos));
        float[] matrix = [cos * across / width, -sin * down / width, 0, sin * across / height, cos * down / height, 0];
        Tensor grid =
            F.affine_grid(Layout.Upload<float>(matrix, rgba.device, 1, 2, 3), [1, 4, (long)down, (long)across], false);
        return cat(
        [
            F.grid_sample(
                rgba.narrow(1, 0, 3), grid, padding_mode: GridSamplePaddingMode.Reflection, align_corners: false),
            F.grid_sample(rgba.narrow(1, 3, 1), grid, align_corners: false),
        ], 1);
    }
}
