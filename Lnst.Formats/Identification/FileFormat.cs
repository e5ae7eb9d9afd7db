namespace Lnst.Formats;

/// <summary>What a file holds, by its first bytes.</summary>
internal enum FileFormat
{
    Unknown,
    Vdb,
    Npy,
    Npz,
    UniGrid,
    UniParticles,
    UniParticleData,
    ClassicBgeo,
    ClassicGeo,
    BinaryJsonGeo,
    TextJsonGeo,
    LegacyVtk,
    XmlVtk,
    Ply,
    ParticleCache,
    Image,
}
