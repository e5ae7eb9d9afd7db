using System.Drawing;
using System.Globalization;
using SkiaSharp;

namespace Lnst.Nodes.Wedges;

/// <summary>Lays pictures out in a grid, pixel for pixel, each under a few lines of text.</summary>
internal sealed class WedgeSheet : IDisposable
{
    private const int Gap = 8;

    /// <summary>How far a label may widen a narrow picture's voxel, in heights of its letters.</summary>
    private const int WidestLabel = 24;

    private static readonly SKColor Paper = new(0x30, 0x30, 0x34);
    private static readonly SKColor Heading = new(0xa8, 0xa8, 0xb0);

    private readonly SKTypeface typeface;

    public WedgeSheet(byte[] font)
    {
        using var data = SKData.CreateCopy(font);
        typeface = SKTypeface.FromData(data) ?? throw new ArgumentException("This is no font.", nameof(font));
    }

    public void Dispose() => typeface.Dispose();

    /// <summary>Writes the sheet as a PNG, and returns where each picture is on it.</summary>
    public Rectangle[] Write(
        string path, string[] pictures, string[][] labels, int columns, CancellationToken cancellation)
    {
        SKSizeI[] sizes = [.. pictures.Select(picture => SKBitmap.DecodeBounds(picture).Size)];
        int widest = sizes.Max(size => size.Width);

        // The letters stay readable when the whole sheet is shrunk to fit a screen.
        using var font = new SKFont(typeface, Math.Clamp(widest * columns / 100, 14, 64));
        int line = (int)Math.Ceiling(font.Spacing), header = labels.Max(label => label.Length) * line + Gap / 2;
        float longest = labels.SelectMany(label => label).Max(text => font.MeasureText(text));
        int width = Math.Max(widest, (int)Math.Ceiling(Math.Min(longest, WidestLabel * font.Size)));
        var pitch = new SKSizeI(width + Gap, header + sizes.Max(size => size.Height) + Gap);
        Rectangle[] areas = [.. sizes.Select((size, index) => new Rectangle(
            Gap + index % columns * pitch.Width,
            Gap + index / columns * pitch.Height + header,
            size.Width,
            size.Height))];

        int rows = (pictures.Length + columns - 1) / columns;
        using SKBitmap sheet = Allocate(Gap + columns * pitch.Width, Gap + rows * pitch.Height);
        using var canvas = new SKCanvas(sheet);
        using var ink = new SKPaint { IsAntialias = true };
        canvas.Clear(Paper);
        foreach ((int index, Rectangle area) in areas.Index())
        {
            cancellation.ThrowIfCancellationRequested();
            using SKBitmap picture = SKBitmap.Decode(pictures[index])
                ?? throw new IOException($"{pictures[index]} cannot be read back.");
            canvas.DrawBitmap(picture, area.X, area.Y);
            foreach ((int row, string text) in labels[index].Index())
            {
                ink.Color = row == 0 ? Heading : SKColors.White;
                float baseline = area.Y - header + row * line - font.Metrics.Ascent;
                canvas.DrawText(Shorten(text, font, width), area.X, baseline, font, ink);
            }
        }

        using SKPixmap pixels = sheet.PeekPixels();
        using SKData png = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.Up, zLibLevel: 2))
            ?? throw TooLarge(sheet.Width, sheet.Height);
        AtomicFile.Write(path, png.SaveTo);
        return areas;
    }

    private static SKBitmap Allocate(int width, int height)
    {
        var bitmap = new SKBitmap();
        if (bitmap.TryAllocPixels(new SKImageInfo(width, height, SKColorType.Rgba8888, SKAlphaType.Opaque)))
            return bitmap;
        bitmap.Dispose();
        throw TooLarge(width, height);
    }

    private static NodeException TooLarge(int width, int height) =>
        new($"A sheet of {width} by {height} pixels is too large. Try fewer values, or a smaller preview.");

    /// <summary>Cuts the middle out, as paths and names differ most at their ends.</summary>
    private static string Shorten(string text, SKFont font, int width)
    {
        var letters = new StringInfo(text);
        int count = letters.LengthInTextElements;
        for (int kept = count / 2 - 1; kept > 0 && font.MeasureText(text) > width; kept--)
            text = $"{letters.SubstringByTextElements(0, kept)}…{letters.SubstringByTextElements(count - kept)}";
        return text;
    }
}
