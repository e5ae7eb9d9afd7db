using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Rendering;

/// <summary>
/// [1,channels,height,width]: the mean paint of what a ray sees, times how much of the pixel the fluid covers. It is a
/// function of the density and the paint.
/// </summary>
internal sealed class PaintedPicture : Quantity
{
    private readonly Projection projection;
    private readonly PaperShading shading;
    private readonly long band;

    /// <summary>What depends on the density alone, while that is not being optimised.</summary>
    private Lighting? still;

    public PaintedPicture(
        Quantity density, Quantity paint, Projection projection, PaperShading shading, TensorOperators operators)
        : base(density, paint) =>
        (this.projection, this.shading, band) = (Hold(projection), shading, projection.BandRows(operators));

    private Chunk AllRows => new(0, projection.Rays.Height);

    protected internal override Evaluation Evaluate(Arguments arguments)
    {
        if (arguments.Wants(0) || band < AllRows.Length)
        {
            Evaluation AllSums(Arguments grids, Chunk rows) => grids.Autograd(x =>
            {
                var (sums, light) = Densities(x[0], rows);
                return cat([sums, Paints(x[0], x[1], light, rows)]);
            });

            bool wanted = arguments.Wants(0) || arguments.Wants(1);
            return Bands.Of(arguments, projection.Rays.Height, band, AllSums)
                .Then(wanted, projection.Warp)
                .Then(wanted, sums => sums.Autograd(x => x[0].narrow(1, 2, x[0].shape[1] - 2) * Factor(x[0])));
        }

        var (lit, factor) = still ??= Light(arguments[0]);
        return arguments
            .Autograd(x => projection.IsFlat ? x[1].squeeze(1) * (x[0] * lit) : Paints(x[0], x[1], lit, AllRows))
            .Then(arguments.Wants(1), projection.Warp)
            .Then(arguments.Wants(1), sums => sums.Autograd(x => x[0] * factor));
    }

    private static Tensor Summed(Tensor samples) => samples.shape[0] == 1 ? samples[0] : samples.sum(dim: 0);

    /// <summary>Each ray's sums of all the density and of that which is seen, and the light at its steps.</summary>
    private (Tensor Sums, Tensor Light) Densities(Tensor density, Chunk rows)
    {
        Tensor samples = projection.Along(density, rows);
        Tensor light = (samples.cumsum(0) * -(projection.Rays.Extinction * shading.Extinction)).exp();
        return (stack([Summed(samples), Summed(samples * light)]), light);
    }

    /// <summary>Each ray's sums of the paint that is seen.</summary>
    private Tensor Paints(Tensor density, Tensor paint, Tensor light, Chunk rows) =>
        stack((paint * density).unbind().Select(channel => Summed(projection.Along(channel, rows) * light)));

    /// <summary>From the sums of paint to pixels, given a picture whose first channels are the densities.</summary>
    private Tensor Factor(Tensor sums)
    {
        float step = projection.Rays.Extinction;
        return shading.Cover(sums.narrow(1, shading.SeesThrough ? 0 : 1, 1) * step)
            / (sums.narrow(1, 1, 1) + 1e-12f / step);
    }

    private Lighting Light(Tensor density)
    {
        var (sums, light) = Densities(density, AllRows);
        return new Lighting(Keep(light), Keep(Factor(projection.Warp(new Arguments([sums])).Value)));
    }

    private sealed record Lighting(Tensor Light, Tensor Factor);
}
