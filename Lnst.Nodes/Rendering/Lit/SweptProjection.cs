using System.Numerics;
using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Rendering;

/// <summary>
/// A camera's rays through some voxels. They are swept as beams, about a voxel apart, and the picture that a beam gives
/// is then stretched into the camera's. Its tensors belong to the dispose scope that it was made in.
/// </summary>
internal sealed class SweptProjection
{
    private const int MostSamples = 4;

    /// <summary>Each beam, with its rays' steps in the world and where the pixels lie among its rays.</summary>
    private readonly (BeamSweep Sweep, Tensor Lengths, Tensor Places)[] beams;

    /// <summary>Along a pixel's side. Where it spans several rays, those between would else not be styled.</summary>
    private readonly int samples;

    public SweptProjection(Voxels voxels, Shot shot, Film film)
    {
        var (tiles, toWorld, device) = (voxels.Tiles, voxels.Volume.CellsToWorld, voxels.Tiles.Device);
        Matrix4x4.Invert(toWorld, out Matrix4x4 toCells);
        var (right, up, forward) = shot.Axes();
        Vector3 InCells(Vector3 direction) => Vector3.TransformNormal(direction, toCells);
        Vector3 eye = Vector3.Transform(shot.Eye, toCells), ahead = InCells(forward);
        float distance = Vector3.Dot(Vector3.Transform(tiles.Bounds.Centre(), toWorld) - shot.Eye, forward);
        float cellsInPixel = InCells(up).Length() * shot.HalfHeight(distance) * film.Pitch;
        samples = Math.Clamp((int)MathF.Ceiling(0.9f * cellsInPixel), 1, MostSamples);

        // [3,height,width]: the samples' directions from the eye, or for parallel rays their starting points.
        Tensor Along(Vector3 axis, float first, int pixels, float pitch) =>
            (arange(pixels * samples, float32, device).add_(0.5f).mul_(pitch / samples) + first)
            * InCells(axis * shot.HalfHeight(1)).Column(device);
        bool isParallel = shot.OrthographicHeight is not null;
        Tensor sights = Along(right, film.Corner.X, film.Width, film.Pitch).unsqueeze(1)
            + Along(up, film.Corner.Y, film.Height, -film.Pitch).add_((isParallel ? eye : ahead).Column(device))
                .unsqueeze(2);

        Beam[] all = isParallel ? [Beam.Parallel(ahead, tiles.Bounds)] : Beam.Diverging(eye, tiles.Bounds);
        Tensor Lengths(Beam beam) => beam.Steps(device).view(3, -1).Transformed(toWorld with { Translation = default })
            .square().sum(dim: 0).sqrt_().view(beam.Rows, beam.Columns);
        beams = [.. all.Select(beam => (voxels.Operators.Sweep(tiles, beam), Lengths(beam), Places(beam, sights)))];
    }

    /// <summary>[1,1,height,width]: the alpha of an extinction.</summary>
    public Tensor Alpha(Tensor extinction) =>
        Stretched([.. beams.Select(beam => Opacity(beam.Sweep.Composite(extinction, null, beam.Lengths)))]);

    /// <summary>
    /// [1,1 + channels,height,width]: the alpha and the light, as a function of the extinction and the radiance.
    /// </summary>
    public Evaluation Composite(Tensor extinction, Tensor radiance, bool wanted)
    {
        Tensor[] swept = [.. beams.Select(beam => beam.Sweep.Composite(extinction, radiance, beam.Lengths))];
        long channels = radiance.shape[0];
        var (picture, toSwept) = new Arguments(swept, [.. swept.Select(_ => wanted)]).Autograd(x =>
            Stretched([.. x.Select(each => cat([Opacity(each.narrow(0, 0, 1)), each.narrow(0, 1, channels)]))]));
        return new Evaluation(picture, gradient =>
        {
            Tensor both = toSwept(gradient).Select((share, i) =>
                    beams[i].Sweep.CompositeAdjoint(extinction, radiance, beams[i].Lengths, swept[i], share!))
                .Aggregate((a, b) => a.add_(b));
            return [both.narrow(0, 0, 1), both.narrow(0, 1, channels)];
        });
    }

    private static Tensor Opacity(Tensor depth) => 1 - (-depth).exp();

    /// <summary>[1,height,width,2]: from -1 to 1 across the beam's rays, and outside for another beam's.</summary>
    private static Tensor Places(Beam beam, Tensor sights)
    {
        Tensor along = (beam.Growth > 0 ? sights[beam.Axis] : beam.Start - sights[beam.Axis]) * beam.Sign;
        Tensor Place(int axis, int side, int count)
        {
            Tensor ray = beam.Growth > 0
                ? (sights[axis] / along).sub_(beam.Slope[side]).div_(beam.Growth)
                : sights[axis].add(along, beam.Slope[side]).sub_(beam.Origin[side]).div_(beam.Pitch);
            return ray.mul_(2f / count).add_(1f / count - 1);
        }

        Tensor places = stack([Place(beam.ColumnAxis, 0, beam.Columns), Place(beam.RowAxis, 1, beam.Rows)], 2);
        if (beam.Growth > 0)
            places.masked_fill_(beam.Serves(sights).logical_not_().unsqueeze(2), 3);
        return places.unsqueeze(0);
    }

    private Tensor Stretched(Tensor[] pictures)
    {
        Tensor pixels = pictures
            .Zip(beams, (picture, beam) => F.grid_sample(picture.unsqueeze(0), beam.Places, align_corners: false))
            .Aggregate((a, b) => a + b);
        return samples == 1 ? pixels : F.avg_pool2d(pixels, samples);
    }
}
