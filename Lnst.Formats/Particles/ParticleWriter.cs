namespace Lnst.Formats;

/// <summary>The formats that particles can be written in.</summary>
public enum ParticleFormat
{
    /// <summary>Classic binary Houdini geometry (.bgeo), which Partio and SPlisHSPlasH read too.</summary>
    Bgeo,

    /// <summary>Legacy binary VTK (.vtk). It leaves out text attributes.</summary>
    Vtk,

    /// <summary>Binary PLY (.ply). It leaves out text attributes.</summary>
    Ply,

    /// <summary>Our own cache (.lnstp), which keeps everything exactly.</summary>
    Cache,
}

/// <summary>Writes points with their attributes.</summary>
public static class ParticleWriter
{
    /// <summary>The usual extension, with its dot.</summary>
    public static string Extension(ParticleFormat format) => format switch
    {
        ParticleFormat.Bgeo => ".bgeo",
        ParticleFormat.Vtk => ".vtk",
        ParticleFormat.Ply => ".ply",
        ParticleFormat.Cache => ".lnstp",
        _ => throw new ArgumentOutOfRangeException(nameof(format)),
    };

    /// <summary>Writes a file atomically, creating its folder.</summary>
    /// <exception cref="ArgumentException">An attribute's type or length does not fit the points.</exception>
    public static void Write(string path, PointCloud points, ParticleFormat format)
    {
        foreach (var (name, components, values) in points.Attributes.Prepend(new("P", 3, points.Positions)))
        {
            if (values is not (float[] or int[] or long[] or string[]) || components is < 1 or > Limits.Components
                || values.Length != (long)components * points.Count)
            {
                throw new ArgumentException($"'{name}' does not fit {points.Count} points.", nameof(points));
            }
        }
        Action<Stream, PointCloud> write = format switch
        {
            ParticleFormat.Bgeo => ClassicBgeo.Write,
            ParticleFormat.Vtk => LegacyVtkWriter.Write,
            ParticleFormat.Ply => PlyWriter.Write,
            ParticleFormat.Cache => LnstpFile.Write,
            _ => throw new ArgumentOutOfRangeException(nameof(format)),
        };
        AtomicFile.Write(path, stream => write(stream, points));
    }
}
