using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Rendering;

/// <summary>How light passes through a fluid, and how it is exposed.</summary>
/// <param name="IsLiquid">
/// A liquid's pixel is 1 - transmittance. Smoke's is the integral of density times transmittance.
/// </param>
/// <param name="Extinction">The optical depth of one cell at density 1.</param>
/// <param name="Gain">The factor from smoke's integral to a pixel.</param>
internal readonly record struct Optics(bool IsLiquid, float Extinction, float Gain)
{
    /// <summary>
    /// Painted smoke saturates this much sooner than grey, so that its colours show at full brightness.
    /// </summary>
    private const float PaintGain = 6;

    /// <summary>How much of a pixel a liquid or painted smoke covers, from the integral along its ray.</summary>
    public Tensor Cover(Tensor integral) => 1 - (integral * -(IsLiquid ? Extinction : Gain * PaintGain)).exp();
}

/// <summary>
/// [1,channels,height,width]: a fluid seen through one projection, as a function of its density and tint.
/// </summary>
internal sealed class View : Quantity
{
    private readonly Projection projection;
    private readonly Optics optics;
    private readonly TensorOperators operators;

    /// <summary>For a tinted fluid, what depends on the density alone, while that is not being optimised.</summary>
    private Lighting? still;

    public View(Quantity density, Quantity? tint, Projection projection, Optics optics, TensorOperators operators)
        : base(tint is null ? [density] : [density, tint])
    {
        this.projection = Hold(projection);
        this.optics = optics;
        this.operators = operators;
    }

    private Chunk AllRows => new(0, projection.Rays.Height);

    protected internal override Evaluation Evaluate(Arguments arguments)
    {
        Rays rays = projection.Rays;
        long band = Math.Max(1, operators.BandSize / rays.Width / rays.Size.Z);
        bool wanted = arguments.Wants(0);
        if (arguments.Count == 1)
        {
            // The march divides its own work.
            return Bands.Of(arguments, rays.Height, projection.Resamples ? band : rays.Height, March)
                .Then(wanted, projection.Warp)
                .Then(wanted, sums => sums.Autograd(x => Exposed(x[0] * rays.Extinction)));
        }

        // A tinted pixel is the mean tint of what is seen, times how much is seen.
        if (wanted || band < rays.Height)
        {
            Evaluation AllSums(Arguments grids, Chunk rows) => grids.Autograd(x =>
            {
                var (sums, light) = Densities(x[0], rows);
                return cat([sums, Tints(x[0], x[1], light, rows)]);
            });

            wanted |= arguments.Wants(1);
            return Bands.Of(arguments, rays.Height, band, AllSums)
                .Then(wanted, projection.Warp)
                .Then(wanted, sums => sums.Autograd(x => x[0].narrow(1, 2, x[0].shape[1] - 2) * Factor(x[0])));
        }

        var (lit, factor) = still ??= Light(arguments[0]);
        return arguments
            .Autograd(x => projection.IsFlat ? x[1].squeeze(1) * (x[0] * lit) : Tints(x[0], x[1], lit, AllRows))
            .Then(arguments.Wants(1), projection.Warp)
            .Then(arguments.Wants(1), sums => sums.Autograd(x => x[0] * factor));
    }

    private static Tensor Summed(Tensor samples) => samples.shape[0] == 1 ? samples[0] : samples.sum(dim: 0);

    private Tensor Exposed(Tensor integral) => optics.IsLiquid ? optics.Cover(integral) : integral * optics.Gain;

    private Evaluation March(Arguments density, Chunk rows) =>
        density.Autograd(x => projection.Slices(x[0], rows)).Then(density.Wants(0), slices =>
        {
            Rays rays = projection.Through(rows);
            rays = rays with { Extinction = optics.IsLiquid ? 0 : rays.Extinction * optics.Extinction };
            Tensor image = operators.March(slices[0], rays);
            return new Evaluation(
                image.unsqueeze(0), gradient => [operators.MarchAdjoint(slices[0], rays, image, gradient[0])]);
        });

    /// <summary>Each ray's sums of all the density and of that which is seen, and the light at its steps.</summary>
    private (Tensor Sums, Tensor Light) Densities(Tensor density, Chunk rows)
    {
        Tensor samples = projection.Along(density, rows);
        Tensor light = (samples.cumsum(0) * -(projection.Rays.Extinction * optics.Extinction)).exp();
        return (stack([Summed(samples), Summed(samples * light)]), light);
    }

    /// <summary>Each ray's sums of the tint that is seen.</summary>
    private Tensor Tints(Tensor density, Tensor tint, Tensor light, Chunk rows) =>
        stack((tint * density).unbind().Select(channel => Summed(projection.Along(channel, rows) * light)));

    /// <summary>From the sums of tint to pixels, given a picture whose first channels are the densities.</summary>
    private Tensor Factor(Tensor sums)
    {
        float step = projection.Rays.Extinction;
        return optics.Cover(sums.narrow(1, optics.IsLiquid ? 0 : 1, 1) * step) / (sums.narrow(1, 1, 1) + 1e-12f / step);
    }

    private Lighting Light(Tensor density)
    {
        var (sums, light) = Densities(density, AllRows);
        return new Lighting(Keep(light), Keep(Factor(projection.Warp(new Arguments([sums])).Value)));
    }

    private sealed record Lighting(Tensor Light, Tensor Factor);
}
