using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Rendering;

/// <summary>
/// The sum over lights of irradiance * (cosine * exp(-optical depth) + bounce), as a function of the extinction,
/// [3,...] normals in the world, and the bounce: the light that reaches a surface by way of its other parts.
/// The shade is the extinction of other fluids, if there are any.
/// </summary>
internal sealed class SurfaceIllumination : Quantity
{
    /// <summary>This much optical depth is ignored, or a surface that is lit at a slant would shade itself.</summary>
    private const float Bias = 0.6f;

    private readonly Voxels voxels;
    private readonly Func<Arguments, IEnumerable<Light>> lightsAt;

    public SurfaceIllumination(
        Quantity extinction, Quantity normals, Quantity bounce, Quantity? shade, Voxels voxels,
        Func<Arguments, IEnumerable<Light>> lightsAt)
        : base(new[] { extinction, normals, bounce, shade }.OfType<Quantity>()) =>
        (this.voxels, this.lightsAt) = (Hold(voxels), lightsAt);

    protected internal override Evaluation Evaluate(Arguments arguments)
    {
        Light[] lights = [.. lightsAt(arguments)];
        var (channels, normals) = (Illumination.Channels(lights), arguments[1]);
        Tensor sum = zeros(voxels.Tiles.Shape(channels), device: normals.device);
        var pullbacks = new List<Action<Tensor, Tensor[]>>();
        foreach (Light light in lights)
        {
            var depth = new OpticalDepth(voxels, light);
            Tensor unshadowed = Illumination.Unshadowed(voxels, light, channels), towards = Towards(light);
            Tensor shadow = depth.Of(arguments[0]).sub_(Bias).clamp_(0, BeamSweep.Opaque);
            bool shaded = arguments.Count > 3;
            Tensor all = shaded ? depth.Of(arguments[3]).add_(shadow).clamp_max_(BeamSweep.Opaque) : shadow;
            Tensor arriving = all.neg().exp_() * unshadowed;
            Tensor cosine = (normals * towards).sum(dim: 0, keepdim: true).relu_();
            sum.addcmul_(arriving, cosine, 1).addcmul_(unshadowed, arguments[2], 1);
            pullbacks.Add((gradient, totals) =>
            {
                Tensor byCosine = arriving.mul_(gradient).sum(dim: 0, keepdim: true);
                if (shaded)
                    totals[3].sub_(depth.Adjoint(byCosine * cosine));
                totals[0].sub_(depth.Adjoint(shadow.gt_(0).mul_(byCosine).mul_(cosine)));
                totals[1].addcmul_(byCosine.mul_(cosine.gt_(0)), towards, 1);
                totals[2].add_((gradient * unshadowed).sum(dim: 0, keepdim: true));
            });
        }

        return new Evaluation(sum, gradient =>
        {
            Tensor[] totals = [.. Enumerable.Range(0, arguments.Count).Select(i => zeros_like(arguments[i]))];
            pullbacks.ForEach(pullback => pullback(gradient, totals));
            return totals;
        });
    }

    /// <summary>[3,...]: the unit vector from each voxel to a light.</summary>
    private Tensor Towards(Light light)
    {
        Tiles tiles = voxels.Tiles;
        if (light.Kind == LightKind.Sun)
            return (-light.Direction).Column(tiles.Device).view(3, 1, 1, 1, 1);
        Tensor offsets =
            light.Position.Column(tiles.Device) - tiles.Centres().view(3, -1).Transformed(voxels.Volume.CellsToWorld);
        return offsets.div_(offsets.square().sum(dim: 0).sqrt_().clamp_min_(1e-12f)).view(tiles.Shape(3));
    }
}
