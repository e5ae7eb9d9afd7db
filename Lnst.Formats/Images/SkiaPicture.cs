using SkiaSharp;

namespace Lnst.Formats;

/// <summary>Reads PNG, JPEG, WebP, GIF and BMP, at 8 bits a channel.</summary>
internal static class SkiaPicture
{
    public static Picture Decode(byte[] file)
    {
        var (bytes, width, height, origin) = Unpack(file);
        return new Picture(width, height, Pixels.FromBytes(bytes)).Upright((int)origin);
    }

    public static (byte[] Rgba, int Width, int Height, SKEncodedOrigin Origin) Unpack(byte[] file)
    {
        using var data = SKData.CreateCopy(file);
        using SKCodec codec = SKCodec.Create(data) ?? throw PictureErrors.Damaged();
        var info = new SKImageInfo(codec.Info.Width, codec.Info.Height, SKColorType.Rgba8888, SKAlphaType.Unpremul);
        PictureErrors.CheckSize(info.Width, info.Height, file.Length);
        return codec.GetPixels(info, out byte[] bytes) == SKCodecResult.Success
            ? (bytes, info.Width, info.Height, codec.EncodedOrigin)
            : throw PictureErrors.Damaged();
    }
}
