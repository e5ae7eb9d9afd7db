using System.Numerics;
using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Rendering;

/// <summary>
/// A camera's rays through some voxels. They are swept as beams, about a voxel apart, and the picture that a beam gives
/// is then stretched into the camera's.
/// </summary>
internal sealed class SweptProjection : TensorValue
{
    private const int MostSamples = 4;

    /// <summary>Each beam, with its rays' steps in the world and where the pixels lie among its rays.</summary>
    private readonly (BeamSweep Sweep, Tensor Lengths, Tensor Places)[] beams;

    /// <summary>Along a pixel's side. Where it spans several rays, those between would else not be styled.</summary>
    private readonly int samples;

    private readonly int views;

    public SweptProjection(Tiles tiles, Matrix4x4 toWorld, Shot shot, Film film, TensorOperators operators)
    {
        using var scope = NewDisposeScope();
        Device device = tiles.Device;
        Matrix4x4.Invert(toWorld, out Matrix4x4 toVoxels);
        var (right, up, forward) = shot.Axes();
        Vector3 InVoxels(Vector3 direction) => Vector3.TransformNormal(direction, toVoxels);
        Vector3 eye = Vector3.Transform(shot.Eye, toVoxels), ahead = InVoxels(forward);
        float distance = Vector3.Dot(Vector3.Transform(tiles.Bounds.Centre(), toWorld) - shot.Eye, forward);
        float voxelsInPixel = InVoxels(up).Length() * shot.HalfHeight(distance) * film.Pitch;
        samples = Math.Clamp((int)MathF.Ceiling(0.9f * voxelsInPixel), 1, MostSamples);

        // [3,views * height,width]: the samples' directions from the eye, or for parallel rays their starting points.
        Vector2[] corners = film.Corners(shot);
        views = corners.Length;
        Tensor Along(Vector3 axis, int side, int pixels, float pitch) =>
            (arange(pixels * samples, float32, device).add_(0.5f).mul_(pitch / samples)
                + Layout.Upload<float>([.. corners.Select(corner => corner[side])], device, views, 1))
            * InVoxels(axis * shot.HalfHeight(1)).Column(device).unsqueeze(2);
        bool isParallel = shot.OrthographicHeight is not null;
        Tensor rows =
            Along(up, 1, film.Height, -film.Pitch).add_((isParallel ? eye : ahead).Column(device).unsqueeze(2));
        Tensor sights = (Along(right, 0, film.Width, film.Pitch).unsqueeze(2) + rows.unsqueeze(3)).flatten(1, 2);
        Beam[] all = isParallel ? [Beam.Parallel(ahead, tiles.Bounds)] : Beam.Diverging(eye, tiles.Bounds);
        beams = [.. all.Select(beam =>
        {
            BeamSweep sweep = Hold(BundledSweep.Of(tiles, beam, forPicture: true, operators));
            Tensor steps = sweep.Steps();
            Tensor lengths = steps.view(3, -1).Transformed(toWorld with { Translation = default })
                .square().sum(dim: 0).sqrt_().view(steps.shape[1..]);
            return (sweep, Keep(lengths), Keep(Places(beam, sweep, sights)));
        })];
    }

    /// <summary>[views,1,height,width]: the alpha of an extinction.</summary>
    public Tensor Alpha(Tensor extinction) =>
        Stretched([.. beams.Select(beam => Opacity(beam.Sweep.Composite(extinction, null, beam.Lengths)))]);

    /// <summary>
    /// [views,1 + channels,height,width]: the alpha and the light, as a function of the extinction and the radiance.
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

    /// <summary>
    /// [1,views * height,width,2]: from -1 to 1 across the beam's rays, and outside for another beam's.
    /// </summary>
    private static Tensor Places(Beam beam, BeamSweep sweep, Tensor sights)
    {
        Tensor along = (beam.Growth > 0 ? sights[beam.Axis] : beam.Start - sights[beam.Axis]) * beam.Sign;
        Tensor Ray(int axis, int side) => beam.Growth > 0
            ? (sights[axis] / along).sub_(beam.Slope[side]).div_(beam.Growth)
            : sights[axis].add(along, beam.Slope[side]).sub_(beam.Origin[side]).div_(beam.Pitch);
        Tensor places = sweep.Locate(Ray(beam.ColumnAxis, 0), Ray(beam.RowAxis, 1));
        if (beam.Growth > 0)
            places.masked_fill_(beam.Serves(sights).logical_not_().unsqueeze(2), 3);
        return places.unsqueeze(0);
    }

    private Tensor Stretched(Tensor[] pictures)
    {
        Tensor pixels = pictures
            .Zip(beams, (picture, beam) => F.grid_sample(picture.unsqueeze(0), beam.Places, align_corners: false))
            .Aggregate((a, b) => a + b);
        pixels = samples == 1 ? pixels : F.avg_pool2d(pixels, samples);
        return pixels.view(pixels.shape[1], views, -1, pixels.shape[3]).transpose(0, 1);
    }
}
