using System.Text;

namespace Lnst.Formats;

/// <summary>Tells a file's format from its first bytes, whatever its extension.</summary>
internal static class FileIdentifier
{
    public static FileFormat Identify(string path) => InvalidFileException.Guard(path, () =>
    {
        ReadOnlySpan<byte> head = FileContent.Head(path);
        if (head.IsEmpty)
            throw new InvalidDataException("the file is empty. Write or copy it again.");
        if (head.StartsWith("version https://git-lfs"u8))
            throw new InvalidDataException("it is a Git LFS pointer, not the data. Run `git lfs pull`.");
        FileFormat format = Identify(head);
        return format == FileFormat.Unknown && ForeignFormats.Describe(path, head) is { } refusal
            ? throw new InvalidDataException(refusal)
            : format;
    });

    /// <summary>Whether a file is of a format that is known but not read.</summary>
    public static bool IsForeign(string path)
    {
        try
        {
            byte[] head = InvalidFileException.Guard(path, () => FileContent.Head(path));
            return Identify(head) == FileFormat.Unknown && ForeignFormats.Describe(path, head) is not null;
        }
        catch (InvalidFileException)
        {
            return false;
        }
    }

    /// <summary>The format, or Unknown for a file that cannot be read either.</summary>
    public static FileFormat TryIdentify(string path)
    {
        try
        {
            return Identify(path);
        }
        catch (InvalidFileException)
        {
            return FileFormat.Unknown;
        }
    }

    private static FileFormat Identify(ReadOnlySpan<byte> head) => head switch
    {
        _ when head.StartsWith(" BDV"u8) => FileFormat.Vdb,
        [0x93, ..] when head[1..].StartsWith("NUMPY"u8) => FileFormat.Npy,
        [(byte)'P', (byte)'K', 3, 4, ..] when PictureFormat.Of(head) is null => FileFormat.Npz,
        _ when head.StartsWith("MNT"u8) => FileFormat.UniGrid,
        _ when head.StartsWith("PB0"u8) => FileFormat.UniParticles,
        _ when head.StartsWith("PD0"u8) => FileFormat.UniParticleData,
        _ when head.StartsWith("Bgeo"u8) => FileFormat.ClassicBgeo,
        [0x7f, ..] when head[1..].StartsWith("NSJb"u8) || head[1..].StartsWith("bJSN"u8) => FileFormat.BinaryJsonGeo,
        _ when head.StartsWith("scf1"u8) => FileFormat.BinaryJsonGeo,
        [_, 0xa5, ..] when head[2..].StartsWith("lnstp"u8) => FileFormat.ParticleCache,
        _ when PictureFormat.Of(head) is not null => FileFormat.Image,
        _ => IdentifyText(
            (FileContent.WideEncoding(head) ?? Encoding.UTF8).GetString(head).TrimStart('\uFEFF').TrimStart()),
    };

    private static FileFormat IdentifyText(string head)
    {
        bool Starts(string text) => head.StartsWith(text, StringComparison.OrdinalIgnoreCase);
        bool Has(string text) => head.Contains(text, StringComparison.Ordinal);
        return Starts("PGEOMETRY") ? FileFormat.ClassicGeo
            : Starts("# vtk") ? FileFormat.LegacyVtk
            : Starts("ply") ? FileFormat.Ply
            : Starts("<") && Has("<VTKFile") ? FileFormat.XmlVtk
            : Starts("[") && (Has("\"fileversion\"") || Has("\"pointcount\"")) ? FileFormat.TextJsonGeo
            : FileFormat.Unknown;
    }
}
