namespace Lnst.Formats.Tests;

public class MeshWriterTests
{
    private static readonly TriangleMesh Tetrahedron = new(
        [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1.5f], [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12],
        [0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3]);

    [Fact]
    public void A_ply_has_positions_velocities_and_faces()
    {
        using var folder = new ScratchFolder();

        MeshWriter.Write(folder["m_1.ply"], Tetrahedron, MeshFormat.Ply);

        ParticleFrame read = ParticleCache.Open(folder["m_1.ply"], new()).Read(1);
        Assert.Equal(Tetrahedron.Positions, read.Points.Positions);
        Assert.Equal(Tetrahedron.Velocities, read.Velocity);
        Assert.Equal([3, 1, 0, 0, 0, 2, 0, 0, 0, 3, 0, 0, 0], File.ReadAllBytes(folder["m_1.ply"])[^13..]);
    }

    [Fact]
    public void An_obj_counts_from_one_and_its_normals_point_outwards()
    {
        using var folder = new ScratchFolder();

        MeshWriter.Write(folder["m.obj"], Tetrahedron, MeshFormat.Obj);

        string[] lines = File.ReadAllLines(folder["m.obj"]);
        Assert.Equal(("v 0 0 1.5", "vn 0 0 1", "f 1//1 3//3 2//2"), (lines[4], lines[8], lines[9]));
    }

    [Fact]
    public void A_triangle_with_a_vertex_that_is_not_there_is_refused()
    {
        using var folder = new ScratchFolder();

        Assert.Throws<ArgumentException>(
            () => MeshWriter.Write(folder["m.ply"], Tetrahedron with { Triangles = [0, 1, 4] }, MeshFormat.Ply));
        Assert.False(File.Exists(folder["m.ply"]));
    }
}
