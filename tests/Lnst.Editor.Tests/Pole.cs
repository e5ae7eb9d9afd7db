using System.Numerics;
using Lnst.Nodes;
using Lnst.Nodes.Viewing;

namespace Lnst.Editor.Tests;

/// <summary>A plugin's node with a handle, which uses only what is public.</summary>
[Node("pole", "Tests")]
public sealed class Pole : FrameNode<Volume>, IHasGizmo
{
    public required Input<Volume> Volume { get; init; }

    [Parameter(Min = 0, Max = 100)]
    public int Voxels { get; init; } = 6;

    public Gizmo GizmoIn(Viewport viewport)
    {
        Vector3 voxel = Vector3.TransformNormal(viewport.Up, viewport.CellsToWorld);
        Vector3 top = LitShot.Centre + (voxel * Voxels);
        IReadOnlyDictionary<string, double> Raised(Vector3 to) =>
            new Dictionary<string, double> { ["voxels"] = Vector3.Distance(LitShot.Centre, to) / voxel.Length() };
        return new Gizmo { Lines = [[LitShot.Centre, top]], Handles = [new("top", top, Raised) { Axis = voxel }] };
    }

    protected override Volume Process(Frame frame) => frame.Get(Volume);
}
