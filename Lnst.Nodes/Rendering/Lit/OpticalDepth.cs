using System.Numerics;
using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Rendering;

/// <summary>The optical depth from a light to each voxel, which is linear in the extinction.</summary>
internal sealed class OpticalDepth : TensorValue
{
    /// <summary>Each beam, with the factor from its sums to the depth of the voxels that it serves.</summary>
    private readonly (BeamSweep Sweep, Tensor Factor)[] beams;

    public OpticalDepth(Voxels voxels, Light light)
    {
        Tiles tiles = voxels.Tiles;
        Matrix4x4 toWorld = voxels.Volume.CellsToWorld with { Translation = default };
        Matrix4x4.Invert(voxels.Volume.CellsToWorld, out Matrix4x4 toVoxels);
        BeamSweep SweepOf(Beam beam) => Hold(BundledSweep.Of(tiles, beam, forPicture: false, voxels.Operators));
        if (light.Kind == LightKind.Sun)
        {
            // Rays a voxel apart give each voxel weights that add up to 1.
            Vector3 direction = Vector3.TransformNormal(light.Direction, toVoxels);
            Beam beam = Beam.Parallel(direction, tiles.Bounds);
            float length = Vector3.Transform(direction / direction[beam.Axis], toWorld).Length();
            beams = [(SweepOf(beam), Keep(full([1], length, float32, tiles.Device)))];
            return;
        }

        Vector3 point = Vector3.Transform(light.Position, toVoxels);
        Tensor offsets = tiles.Centres().view(3, -1).sub_(point.Column(tiles.Device));
        Tensor distances = offsets.Transformed(toWorld).square().sum(dim: 0).sqrt_();
        beams = [.. Beam.Diverging(point, tiles.Bounds).Select(beam =>
        {
            using var scope = NewDisposeScope();
            BeamSweep sweep = SweepOf(beam);
            Tensor weights = sweep.Accumulate(zeros(tiles.Shape(1), device: tiles.Device), start: 1);
            Tensor lengths = (distances / offsets[beam.Axis].abs().clamp_min_(1e-6f)).mul_(beam.Serves(offsets));
            return (sweep, Keep(lengths.view(tiles.Shape(1)).div_(weights.clamp_min_(1e-3f))));
        })];
    }

    /// <summary>[1,tiles,z,y,x], for an extinction of that shape by world unit.</summary>
    public Tensor Of(Tensor extinction) =>
        beams.Select(beam => beam.Sweep.Accumulate(extinction).mul_(beam.Factor)).Aggregate((a, b) => a.add_(b));

    /// <summary>The gradient for the extinction, from that of the depth.</summary>
    public Tensor Adjoint(Tensor gradient) => beams
        .Select(beam => beam.Sweep.Accumulate(gradient * beam.Factor, backwards: true)).Aggregate((a, b) => a.add_(b));
}
