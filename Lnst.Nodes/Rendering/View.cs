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

    public View(Quantity density, Quantity? tint, Projection projection, Optics optics, TensorOperators operators)
        : base(tint is null ? [density] : [density, tint])
    {
        this.projection = Hold(projection);
        this.optics = optics;
        this.operators = operators;
    }

    protected internal override Evaluation Evaluate(Arguments arguments)
    {
        if (Inputs.Count == 2)
            return arguments.Autograd(x => Tinted(x[0], x[1]));

        Rays rays =
            projection.Rays with { Extinction = optics.IsLiquid ? 0 : projection.Rays.Extinction * optics.Extinction };
        var (slices, toGrid) = arguments.Autograd(x => projection.Slices(x[0]));
        Tensor marched = operators.March(slices, rays);
        var (pixels, toMarched) = new Arguments([marched], [arguments.Wants(0)])
            .Autograd(x => Expose(projection.Warp(x[0].unsqueeze(0))));
        return new Evaluation(
            pixels, gradient => toGrid(operators.MarchAdjoint(slices, rays, marched, toMarched(gradient)[0]!)));
    }

    private Tensor Expose(Tensor integral) =>
        optics.IsLiquid ? optics.Cover(integral) : integral * optics.Gain;

    /// <summary>The mean tint of what is seen, times how much is seen.</summary>
    private Tensor Tinted(Tensor density, Tensor tint)
    {
        Tensor Along(Tensor grid) => TensorOperators.Shear(projection.Slices(grid), projection.Rays);
        Tensor samples = Along(density);
        Tensor light = (samples.cumsum(0) * -(projection.Rays.Extinction * optics.Extinction)).exp();
        Tensor[] sums =
            [samples, samples * light, .. (tint * density).unbind().Select(channel => Along(channel) * light)];
        Tensor integrals = projection.Warp(stack(sums.Select(sum => sum.sum(dim: 0))));
        Tensor seen = integrals.narrow(1, 1, 1);
        Tensor cover = optics.Cover(optics.IsLiquid ? integrals.narrow(1, 0, 1) : seen);
        return integrals.narrow(1, 2, tint.shape[0]) * (cover / (seen + 1e-12f));
    }
}
