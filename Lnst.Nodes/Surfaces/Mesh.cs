namespace Lnst.Nodes.Surfaces;

/// <summary>One frame of a liquid's surface as triangles.</summary>
public sealed class Mesh : Shared
{
    internal Mesh(Volume surface, TriangleMesh triangles) => (Surface, Triangles) = (Hold(surface), triangles);

    /// <summary>The field that it was made from, which a viewer draws.</summary>
    internal Volume Surface { get; }

    /// <summary>The triangles, in the input's place in the world.</summary>
    public TriangleMesh Triangles { get; }
}
