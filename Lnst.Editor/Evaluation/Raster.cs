using System.Runtime.InteropServices;
using Avalonia.Media.Imaging;
using Avalonia.Platform;
using Lnst.Formats;
using Lnst.Nodes.Viewing;

namespace Lnst.Editor.Evaluation;

/// <summary>Pixels for the screen: RGBA, top row first, straight alpha.</summary>
internal sealed record Raster(int Width, int Height, byte[] Pixels)
{
    /// <summary>The picture, shrunk by a whole factor until no side is longer than <paramref name="most"/>.</summary>
    public static Raster Of(Picture picture, int most = 2048)
    {
        int step = (Math.Max(picture.Width, picture.Height) + most - 1) / most;
        (int width, int height) = ((picture.Width + step - 1) / step, (picture.Height + step - 1) / step);
        byte[] pixels = new byte[4 * width * height];
        for (int i = 0; i < pixels.Length; i++)
        {
            (int y, int x) = Math.DivRem(i / 4, width);
            float value = picture.Rgba[(4 * step * ((y * picture.Width) + x)) + (i % 4)];
            pixels[i] = byte.CreateSaturating((value * 255) + 0.5f);
        }

        return new Raster(width, height, pixels);
    }

    public WriteableBitmap ToBitmap()
    {
        var bitmap = new WriteableBitmap(
            new PixelSize(Width, Height), new Vector(96, 96), PixelFormat.Rgba8888, AlphaFormat.Unpremul);
        using ILockedFramebuffer target = bitmap.Lock();
        int stride = 4 * Width;
        for (int row = 0; row < Height; row++)
            Marshal.Copy(Pixels, stride * row, target.Address + (row * target.RowBytes), stride);
        return bitmap;
    }
}

/// <summary>How a value is looked at. Angles are in degrees.</summary>
internal sealed record Viewpoint(float Azimuth = 0, float Elevation = 0, bool Wipe = false)
{
    /// <summary>Whether the graph's camera, where it has one, takes the place of the angles.</summary>
    public bool ThroughCamera { get; init; }
}

/// <summary>A value as the viewer shows it. <c>Before</c> is the left half of a wipe.</summary>
internal sealed record DrawnImage(Raster After, Raster? Before = null, Viewport? Viewport = null)
{
    public bool CanOrbit => Viewport is not null;

    /// <summary>Whether the graph has a camera for it.</summary>
    public bool HasCamera { get; init; }

    public bool IsThroughCamera { get; init; }

    /// <summary>What the halves of a wipe are called.</summary>
    public (string Before, string After) Labels { get; init; } = ("Before", "After");
}
