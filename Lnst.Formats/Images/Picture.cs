using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SkiaSharp;

namespace Lnst.Formats;

/// <summary>An image in the values that a display shows. A file's colour profile is not applied.</summary>
/// <param name="Width">In pixels.</param>
/// <param name="Height">In pixels.</param>
/// <param name="Rgba">Interleaved, top row first, 0 to 1, straight alpha.</param>
public sealed record Picture(int Width, int Height, float[] Rgba)
{
    /// <summary>
    /// Reads PNG, JPEG, WebP, GIF, BMP, TIFF, TGA, Radiance HDR or OpenEXR, turned as the file asks. Floating-point
    /// values are linear light: they are clipped to 0 to 1 and encoded as sRGB.
    /// </summary>
    /// <exception cref="InvalidFileException">The file is missing, damaged or no such image.</exception>
    public static Picture Read(string path) => InvalidFileException.Guard(path, () =>
    {
        var (codec, file) = Load(path);
        return Decode(codec, file);
    });

    /// <summary>Checks all that <see cref="Read"/> does, often more quickly, and gives the number of pixels.</summary>
    /// <exception cref="InvalidFileException">The file is missing, damaged or no such image.</exception>
    public static int Measure(string path) => InvalidFileException.Guard(path, () =>
    {
        var (codec, file) = Load(path);
        Array values = codec == PictureCodec.Common ? SkiaPicture.Unpack(file).Rgba : Decode(codec, file).Rgba;
        return values.Length / 4;
    });

    /// <summary>Whether a file begins as a picture does, even one that <see cref="Read"/> will refuse.</summary>
    public static bool IsPicture(string path) => FileIdentifier.TryIdentify(path) == FileFormat.Image;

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

    private static Picture Decode(PictureCodec codec, byte[] file) => codec switch
    {
        PictureCodec.Tiff => TiffPicture.Decode(file),
        PictureCodec.Exr => ExrPicture.Decode(file),
        PictureCodec.Hdr => StbPicture.DecodeHdr(file),
        PictureCodec.Tga => StbPicture.DecodeTga(file),
        _ => SkiaPicture.Decode(file),
    };

    private static (PictureCodec Codec, byte[] File) Load(string path)
    {
        if (FileIdentifier.Identify(path) != FileFormat.Image)
            throw new InvalidDataException($"it is not a {PictureFormat.ReadNames} image. Save it as one of these.");
        using Stream stream = FileContent.OpenForward(path, out _);
        byte[] head = new byte[FileContent.HeadSize];
        head = head[..stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
        PictureFormat format = PictureFormat.Of(head) ?? throw PictureErrors.Damaged();
        if (format.Codec is not { } codec)
            throw PictureErrors.Unread(format.Name);
        using var file = new MemoryStream();
        file.Write(head);
        stream.CopyTo(file);
        return (codec, file.ToArray());
    }
}
