namespace Lnst.Formats;

/// <summary>Reads the points of a file of any particle format, with values as stored.</summary>
internal static class PointFile
{
    public static PointCloud Read(string path) => InvalidFileException.Guard(path, () => Parse(path));

    private static InvalidDataException NotParticles() => new("it holds volumes, not particles. Use the smoke graph.");

    private static PointCloud Parse(string path) => FileIdentifier.Identify(path) switch
    {
        FileFormat.ClassicBgeo => With(path, ClassicBgeo.Read),
        FileFormat.ClassicGeo => With(path, ClassicGeo.Read),
        FileFormat.BinaryJsonGeo or FileFormat.TextJsonGeo => With(path, JsonGeometry.Read),
        FileFormat.LegacyVtk => With(path, reader => new LegacyVtkReader(reader).Read()),
        FileFormat.XmlVtk => With(path, XmlVtkReader.Read),
        FileFormat.Ply => With(path, PlyReader.Read),
        FileFormat.ParticleCache => With(path, LnstpFile.Read),
        FileFormat.Npy or FileFormat.Npz => NpyPoints.Read(path),
        FileFormat.UniParticles => UniParticles.Read(path),
        FileFormat.Vdb => VdbPoints.Read(VdbPoints.Find(path) ?? throw NotParticles()),
        FileFormat.UniGrid => throw NotParticles(),
        FileFormat.UniParticleData =>
            throw new InvalidDataException("it holds one attribute of particles. Give the pp file beside it."),
        FileFormat.Image => throw new InvalidDataException("it is an image, not particles."),
        _ => throw new InvalidDataException(
            "it is damaged, or not particles in a known format (bgeo, VTK, PLY, OpenVDB, Mantaflow, NumPy)."),
    };

    private static PointCloud With(string path, Func<ByteReader, PointCloud> read)
    {
        using ByteReader reader = FileContent.Open(path);
        return read(reader);
    }
}
