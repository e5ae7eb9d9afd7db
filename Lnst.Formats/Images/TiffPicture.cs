using System.Runtime.InteropServices;
using BitMiracle.LibTiff.Classic;

namespace Lnst.Formats;

/// <summary>Reads the first page of a TIFF file.</summary>
internal sealed class TiffPicture
{
    private readonly Tiff tiff;
    private readonly int width;
    private readonly int height;
    private readonly int pixels;
    private readonly int bits;
    private readonly int samples;
    private readonly SampleFormat format;
    private readonly Photometric colours;

    private TiffPicture(Tiff tiff, int fileBytes)
    {
        this.tiff = tiff;
        (width, height) = (Tag(TiffTag.IMAGEWIDTH, 0), Tag(TiffTag.IMAGELENGTH, 0));
        pixels = PictureErrors.CheckSize(width, height, fileBytes);
        (bits, samples) = (Tag(TiffTag.BITSPERSAMPLE, 1), Tag(TiffTag.SAMPLESPERPIXEL, 1));
        format = (SampleFormat)Tag(TiffTag.SAMPLEFORMAT, (int)SampleFormat.UINT);
        colours = (Photometric)Tag(TiffTag.PHOTOMETRIC, (int)(samples < 3 ? Photometric.MINISBLACK : Photometric.RGB));
    }

    private delegate float Sample(ReadOnlySpan<byte> bytes);

    public static Picture Decode(byte[] file)
    {
        Tiff.SetErrorHandler(new SilentErrorHandler());
        try
        {
            using var stream = new StrictStream(file);
            using Tiff tiff = Tiff.ClientOpen("", "r", stream, new TiffStream()) ?? throw PictureErrors.Damaged();
            return new TiffPicture(tiff, file.Length).Read();
        }
        catch (Exception error) when (error is not (InvalidDataException or OverflowException))
        {
            // The library trusts a damaged directory, and then fails in whatever way its arrays do.
            throw PictureErrors.Damaged();
        }
    }

    private int Tag(TiffTag tag, int absent) => tiff.GetField(tag) is [var value, ..] ? value.ToInt() : absent;

    private Picture Read()
    {
        // A raw photograph begins with a thumbnail, and keeps the picture below that.
        bool isThumbnail = (Tag(TiffTag.SUBFILETYPE, 0) & 1) == 1 && tiff.GetField(TiffTag.SUBIFD) is not null;
        if (isThumbnail || tiff.GetField(TiffTag.DNGVERSION) is not null)
            throw PictureErrors.Unread(PictureFormat.CameraRaw);
        int scheme = Tag(TiffTag.COMPRESSION, (int)Compression.NONE);
        if (!tiff.IsCodecConfigured((Compression)scheme))
        {
            string name = scheme switch { 34925 => "LZMA", 50000 => "Zstandard", 50001 => "WebP", _ => $"{scheme}" };
            throw PictureErrors.Unread($"a TIFF image with the compression {name}");
        }

        int orientation = Tag(TiffTag.ORIENTATION, 1);
        bool isPlain = colours is Photometric.RGB or Photometric.MINISBLACK or Photometric.MINISWHITE && bits >= 8;
        return new Picture(width, height, isPlain ? FromSamples() : Converted(orientation)).Upright(orientation);
    }

    /// <summary>Palettes, CMYK, YCbCr, Lab and bitmaps, which the library converts at 8 bits.</summary>
    private float[] Converted(int orientation)
    {
        if (!tiff.RGBAImageOK(out _) || (bits > 8 && colours != Photometric.PALETTE))
            throw PictureErrors.Unread($"a TIFF image in {bits}-bit colours of the kind {colours}");

        // Asked for the file's own orientation, it leaves the rows as they are. It could not transpose them.
        int[] raster = new int[pixels];
        return tiff.ReadRGBAImageOriented(width, height, raster, (Orientation)orientation, stopOnError: true)
            ? Pixels.FromBytes(MemoryMarshal.AsBytes(raster.AsSpan()))
            : throw PictureErrors.Damaged();
    }

    /// <summary>Grey and RGB at their full depth, from strips or tiles, interleaved or in planes.</summary>
    private float[] FromSamples()
    {
        int colourCount = colours == Photometric.RGB ? 3 : 1;
        byte[]? extras = tiff.GetField(TiffTag.EXTRASAMPLES)?[1].ToByteArray();
        ExtraSample extra = extras is [var kind, ..] ? (ExtraSample)kind
            : samples > colourCount ? ExtraSample.UNASSALPHA : ExtraSample.UNSPECIFIED;
        int used = colourCount + (extra == ExtraSample.UNSPECIFIED ? 0 : 1);
        if (samples < used)
            throw PictureErrors.Damaged();

        float[] rgba = new float[4 * pixels];
        Array.Fill(rgba, 1);
        for (int sample = 0; sample < used; sample++)
            ReadSample(sample, rgba, channel: sample < colourCount ? sample : 3);
        for (int at = 0; colourCount == 1 && at < rgba.Length; at += 4)
            rgba.AsSpan(at, 3).Fill(colours == Photometric.MINISWHITE ? 1 - rgba[at] : rgba[at]);
        return Pixels.ForDisplay(rgba, extra == ExtraSample.ASSOCALPHA, isLinear: format == SampleFormat.IEEEFP);
    }

    private void ReadSample(int sample, float[] rgba, int channel)
    {
        Sample value = Converter();
        bool isTiled = tiff.IsTiled(), isPlanar = Tag(TiffTag.PLANARCONFIG, 1) == (int)PlanarConfig.SEPARATE;
        var (across, down) = isTiled
            ? (Tag(TiffTag.TILEWIDTH, 0), Tag(TiffTag.TILELENGTH, 0))
            : (width, (int)Math.Min((uint)Tag(TiffTag.ROWSPERSTRIP, height), (uint)height));
        var (stride, offset, plane) = isPlanar ? (bits / 8, 0, sample) : (bits / 8 * samples, bits / 8 * sample, 0);
        byte[] block = new byte[checked(PictureErrors.CheckSize(across, down, pixels) * stride)];
        for (int top = 0; top < height; top += down)
        {
            for (int left = 0; left < width; left += across)
            {
                var (rows, columns) = (Math.Min(down, height - top), Math.Min(across, width - left));
                int read = isTiled
                    ? tiff.ReadEncodedTile(tiff.ComputeTile(left, top, 0, (short)plane), block, 0, block.Length)
                    : tiff.ReadEncodedStrip(tiff.ComputeStrip(top, (short)plane), block, 0, block.Length);
                if (read < rows * across * stride)
                    throw PictureErrors.Damaged();
                for (int y = 0; y < rows; y++)
                {
                    for (int x = 0, to = 4 * ((top + y) * width + left) + channel; x < columns; x++, to += 4)
                        rgba[to] = value(block.AsSpan((y * across + x) * stride + offset));
                }
            }
        }
    }

    /// <summary>The library has put the bytes in this machine's order.</summary>
    private Sample Converter() => (format, bits) switch
    {
        (SampleFormat.UINT, 8) => bytes => bytes[0] / 255f,
        (SampleFormat.UINT, 16) => bytes => BitConverter.ToUInt16(bytes) / 65535f,
        (SampleFormat.UINT, 32) => bytes => BitConverter.ToUInt32(bytes) / (float)uint.MaxValue,
        (SampleFormat.IEEEFP, 16) => bytes => (float)BitConverter.ToHalf(bytes),
        (SampleFormat.IEEEFP, 32) => BitConverter.ToSingle,
        (SampleFormat.IEEEFP, 64) => bytes => (float)BitConverter.ToDouble(bytes),
        _ => throw PictureErrors.Unread($"a TIFF image with {bits}-bit samples of the type {format}"),
    };

    /// <summary>The library's own handler prints to the console. Its calls' results tell of errors too.</summary>
    private sealed class SilentErrorHandler : TiffErrorHandler
    {
        public override void ErrorHandler(Tiff tif, string method, string format, params object[] args)
        {
        }

        public override void WarningHandler(Tiff tif, string method, string format, params object[] args)
        {
        }
    }
}
