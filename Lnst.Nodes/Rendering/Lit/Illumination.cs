using System.Numerics;
using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Rendering;

/// <summary>
/// The sum over lights of irradiance * exp(-optical depth), as a function of the extinction. It has one channel if
/// all the lights are white, and else three.
/// </summary>
internal sealed class Illumination : Quantity
{
    private readonly Voxels voxels;
    private readonly Func<Arguments, IEnumerable<Light>> lightsAt;

    public Illumination(Quantity extinction, Voxels voxels, Func<Arguments, IEnumerable<Light>> lightsAt)
        : base(extinction) => (this.voxels, this.lightsAt) = (Hold(voxels), lightsAt);

    protected internal override Evaluation Evaluate(Arguments arguments)
    {
        Light[] lights = [.. lightsAt(arguments)];
        int channels = Channels(lights);
        Tensor sum = zeros(voxels.Tiles.Shape(channels), device: voxels.Tiles.Device);
        var kept = new List<(OpticalDepth Depth, Tensor Arriving)>();
        foreach (Light light in lights)
        {
            using var scope = NewDisposeScope();
            var depth = new OpticalDepth(voxels, light);
            Tensor arriving = depth.Of(arguments[0]).clamp_max_(BeamSweep.Opaque).neg_().exp_()
                * Unshadowed(voxels, light, channels);
            sum.add_(arriving);
            if (arguments.Wants(0))
                kept.Add((depth, arriving.MoveToOuterDisposeScope()));
        }

        Tensor Summed(Tensor rgb) => channels == 1 ? rgb : rgb.sum(dim: 0, keepdim: true);
        return new Evaluation(sum, gradient => [kept.Aggregate(zeros_like(arguments[0]), (total, light) =>
            total.sub_(light.Depth.Adjoint(Summed(light.Arriving.mul_(gradient)))))]);
    }

    internal static int Channels(Light[] lights) =>
        lights.All(light => light.Irradiance == new Vector3(light.Irradiance.X)) ? 1 : 3;

    /// <summary>A light's irradiance with no fluid in its way. A sun's is the same everywhere.</summary>
    internal static Tensor Unshadowed(Voxels voxels, Light light, int channels)
    {
        Tiles tiles = voxels.Tiles;
        Tensor colour = light.Irradiance.Column(tiles.Device).narrow(0, 0, channels).view(-1, 1, 1, 1, 1);
        if (light.Kind == LightKind.Sun)
            return colour;

        // The voxel that holds the light gets no more than it would half a voxel away.
        Matrix4x4 toWorld = voxels.Volume.CellsToWorld;
        Tensor offsets = tiles.Centres().view(3, -1).Transformed(toWorld).sub_(light.Position.Column(tiles.Device));
        Tensor squares = offsets.square().sum(dim: 0).clamp_min_(toWorld.X.LengthSquared() / 4);
        Tensor falloff = squares.reciprocal();
        if (light.Kind == LightKind.Spot)
        {
            float inner = float.CosPi(light.InnerAngle / 180), outer = float.CosPi(light.OuterAngle / 180);
            Tensor cosines = (offsets * light.Direction.Column(tiles.Device)).sum(dim: 0).div_(squares.sqrt());
            Tensor t = (cosines - outer).div_(MathF.Max(inner - outer, 1e-4f)).clamp_(0, 1);

            // In Cycles a spot is a small disc, which is seen at a slant away from its axis.
            falloff.mul_(t * t * (3 - 2 * t) * cosines.relu());
        }

        return colour * falloff.view(tiles.Shape(1));
    }
}
