using Lnst.Nodes.Surfaces;

namespace Lnst.Nodes.Export;

/// <summary>Writes a liquid's mesh, a file for each frame, in the input's world space.</summary>
[Node("export-mesh", "Export", Lane = Lane.Io)]
internal sealed class ExportMesh : StoredSinkNode, IHasCost
{
    private FramePaths? paths;

    /// <summary>The mesh to write.</summary>
    public required Input<Mesh> Mesh { get; init; }

    /// <summary>The files' path within the output folder, before the frame number.</summary>
    [Parameter]
    public string Name { get; init; } = "meshes/liquid";

    /// <summary>The file format.</summary>
    [Parameter]
    public MeshFormat Format { get; init; } = MeshFormat.Ply;

    /// <inheritdoc/>
    protected override IEnumerable<string> DeclaredOutputs => [FramePaths.Pattern(Name, Extension)];

    private string Extension => MeshWriter.Extension(Format)[1..];

    /// <inheritdoc/>
    public Cost CostOf(FluidSize input, int? frame) => new(input)
    {
        // A ball has the least surface, and a shallow, rough liquid several times as much.
        Written = Estimate.About(30 * Math.Pow(input.Occupied.Likely, 2.0 / 3)) * (Format == MeshFormat.Ply ? 62 : 150),
    };

    /// <inheritdoc/>
    protected override void Open() => paths = new FramePaths(Context, Name, Extension);

    /// <inheritdoc/>
    protected override IEnumerable<string> FilesOf(int frame) => [paths![frame]];

    /// <inheritdoc/>
    protected override void Write(Frame frame)
    {
        Mesh mesh = frame.Get(Mesh);
        Context.Gauge(frame.Number, mesh.Surface);
        MeshWriter.Write(paths![frame.Number], mesh.Triangles, Format);
    }
}
