using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SkiaSharp;

namespace Lnst.Formats;

/// <summary>An image with the values that its file stores: no colour management is applied.</summary>
/// <param name="Width">In pixels.</param>
/// <param name="Height">In pixels.</param>
/// <param name="Rgba">Interleaved, top row first, 0 to 1, straight alpha.</param>
public sealed record Picture(int Width, int Height, float[] Rgba)
{
    /// <summary>Reads PNG, JPEG, WebP, GIF or BMP at 8 bits a channel, turned as its EXIF data asks.</summary>
    /// <exception cref="InvalidFileException">The file is missing, damaged or no such image.</exception>
    public static Picture Read(string path) => InvalidFileException.Guard(path, () =>
    {
        var (bytes, width, height, origin) = Decode(path);
        return Oriented(bytes, width, height, origin);
    });

    /// <summary>Checks all that <see cref="Read"/> does, more quickly, and gives the number of pixels.</summary>
    /// <exception cref="InvalidFileException">The file is missing, damaged or no such image.</exception>
    public static int Measure(string path) => InvalidFileException.Guard(path, () => Decode(path).Rgba.Length / 4);

    /// <summary>Writes an 8-bit PNG, atomically. Values outside 0 to 1 are clipped.</summary>
    public void WritePng(string path)
    {
        using SKData png = EncodePng();
        AtomicFile.Write(path, png.SaveTo);
    }

    internal SKData EncodePng()
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(Rgba.Length, 4L * Width * Height);
        using var bitmap = new SKBitmap(new SKImageInfo(Width, Height, SKColorType.Rgba8888, SKAlphaType.Unpremul));
        Quantise(Rgba, MemoryMarshal.Cast<byte, uint>(bitmap.GetPixelSpan()));
        using SKPixmap pixmap = bitmap.PeekPixels();
        return pixmap?.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.Up, zLibLevel: 2))
            ?? throw new InvalidOperationException($"A picture of {Width} by {Height} pixels cannot be encoded.");
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Quantise(ReadOnlySpan<float> rgba, Span<uint> pixels)
    {
        for (int i = 0; i < pixels.Length; i++)
        {
            // The comparison also turns NaN into 0.
            var values = Vector128.Create(rgba[(4 * i)..]);
            values = Vector128.MinNative(values & Vector128.GreaterThan(values, default), Vector128<float>.One);
            Vector128<int> levels = Vector128.ConvertToInt32Native(values * 255 + Vector128.Create(0.5f));
            var lowBytes = Vector128.Create(0x0C080400).AsByte();
            pixels[i] = Vector128.Shuffle(levels.AsByte(), lowBytes).AsUInt32().ToScalar();
        }
    }

    private static (byte[] Rgba, int Width, int Height, SKEncodedOrigin Origin) Decode(string path)
    {
        if (FileContent.Identify(path) != FileFormat.Image)
            throw new InvalidDataException("it is not a PNG, JPEG, WebP, GIF or BMP image. Save it as one of these.");
        using ByteReader reader = FileContent.Open(path);
        using var data = SKData.CreateCopy(reader.Take(reader.Remaining));
        using SKCodec codec = SKCodec.Create(data) ?? throw Damaged();

        var info = new SKImageInfo(codec.Info.Width, codec.Info.Height, SKColorType.Rgba8888, SKAlphaType.Unpremul);
        long pixels = (long)info.Width * info.Height;
        if (pixels > Limits.Pixels)
            throw new InvalidDataException($"it has {pixels} pixels, and the limit is {Limits.Pixels}. Scale it down.");

        // Even a blank PNG needs a byte for every 8256 pixels. Blank WebP needs less, but is at least not small.
        if (pixels > 1 << 22)
            Limits.CheckClaim(pixels, 1, data.Size * 8 * Limits.DeflateRatio, "pixels");
        return codec.GetPixels(info, out byte[] bytes) == SKCodecResult.Success
            ? (bytes, info.Width, info.Height, codec.EncodedOrigin)
            : throw Damaged();
    }

    private static InvalidDataException Damaged() => new("the image is truncated or damaged. Save or copy it again.");

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Picture Oriented(byte[] bytes, int width, int height, SKEncodedOrigin origin)
    {
        bool transposed = origin >= SKEncodedOrigin.LeftTop;
        bool flipX = origin is SKEncodedOrigin.TopRight or SKEncodedOrigin.BottomRight
            or SKEncodedOrigin.RightTop or SKEncodedOrigin.RightBottom;
        bool flipY = origin is SKEncodedOrigin.BottomRight or SKEncodedOrigin.BottomLeft
            or SKEncodedOrigin.RightBottom or SKEncodedOrigin.LeftBottom;
        var picture = new Picture(transposed ? height : width, transposed ? width : height, new float[bytes.Length]);
        for (int y = 0, to = 0; y < picture.Height; y++)
        {
            for (int x = 0; x < picture.Width; x++)
            {
                int u = flipX ? picture.Width - 1 - x : x, v = flipY ? picture.Height - 1 - y : y;
                int from = 4 * (transposed ? u * width + v : v * width + u);
                for (int channel = 0; channel < 4; channel++)
                    picture.Rgba[to++] = bytes[from + channel] / 255f;
            }
        }
        return picture;
    }
}
