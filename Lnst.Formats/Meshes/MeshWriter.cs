using System.Text;

namespace Lnst.Formats;

/// <summary>The formats that a mesh can be written in.</summary>
public enum MeshFormat
{
    /// <summary>Binary PLY (.ply), with the normal as nx, ny, nz and the velocity as vx, vy, vz.</summary>
    Ply,

    /// <summary>Wavefront text (.obj). It has no place for the velocity.</summary>
    Obj,
}

/// <summary>Writes triangles with their vertices' normals.</summary>
public static class MeshWriter
{
    /// <summary>The usual extension, with its dot.</summary>
    public static string Extension(MeshFormat format) => format switch
    {
        MeshFormat.Ply => ".ply",
        MeshFormat.Obj => ".obj",
        _ => throw new ArgumentOutOfRangeException(nameof(format)),
    };

    /// <summary>Writes a file atomically, creating its folder.</summary>
    /// <exception cref="ArgumentException">The velocities or the triangles do not fit the vertices.</exception>
    public static void Write(string path, TriangleMesh mesh, MeshFormat format)
    {
        if (mesh.Positions.Length % 3 != 0 || mesh.Velocities.Length != mesh.Positions.Length
            || mesh.Triangles.Length % 3 != 0 || mesh.Triangles.AsSpan().ContainsAnyExceptInRange(0, mesh.Count - 1))
        {
            throw new ArgumentException($"The mesh's arrays do not fit {mesh.Count} vertices.", nameof(mesh));
        }

        Action<Stream, TriangleMesh> write = format switch
        {
            MeshFormat.Ply => WritePly,
            MeshFormat.Obj => WriteObj,
            _ => throw new ArgumentOutOfRangeException(nameof(format)),
        };
        AtomicFile.Write(path, stream => write(stream, mesh));
    }

    private static void WritePly(Stream stream, TriangleMesh mesh)
    {
        IEnumerable<string> header =
        [
            "ply",
            "format binary_little_endian 1.0",
            $"element vertex {mesh.Count}",
            .. "x y z nx ny nz vx vy vz".Split(' ').Select(name => $"property float {name}"),
            $"element face {mesh.Triangles.Length / 3}",
            "property list uchar int vertex_indices",
            "end_header\n",
        ];
        stream.Write(Encoding.ASCII.GetBytes(string.Join('\n', header)));
        PointRecords.Write(stream, mesh.Count, [mesh.Positions, mesh.Normals(), mesh.Velocities], bigEndian: false);
        byte[] corners = new byte[mesh.Triangles.Length / 3];
        Array.Fill(corners, (byte)3);
        PointRecords.Write(stream, corners.Length, [corners, mesh.Triangles], bigEndian: false);
    }

    private static void WriteObj(Stream stream, TriangleMesh mesh)
    {
        using var text = new StreamWriter(stream, Encoding.ASCII, 1 << 16, leaveOpen: true);
        text.Write("o liquid\n");
        foreach (float[] xyz in mesh.Positions.Chunk(3))
            text.Write(FormattableString.Invariant($"v {xyz[0]} {xyz[1]} {xyz[2]}\n"));
        foreach (float[] xyz in mesh.Normals().Chunk(3))
            text.Write(FormattableString.Invariant($"vn {xyz[0]:0.####} {xyz[1]:0.####} {xyz[2]:0.####}\n"));
        foreach (int[] at in mesh.Triangles.Select(vertex => vertex + 1).Chunk(3))
            text.Write($"f {at[0]}//{at[0]} {at[1]}//{at[1]} {at[2]}//{at[2]}\n");
    }
}
