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
        bool tinted = arguments.Count == 2, wanted = arguments.Wants(0) || (tinted && arguments.Wants(1));
        Evaluation marched = tinted
            ? arguments.Autograd(x => TintedSums(x[0], x[1]))
            : arguments.Autograd(x => projection.Slices(x[0])).Then(wanted, March);
        return marched.Then(wanted, projection.Warp).Then(wanted, sums => sums.Autograd(x =>
        {
            Tensor integrals = x[0] * projection.Rays.Extinction;
            return tinted ? Tinted(integrals) : optics.IsLiquid ? optics.Cover(integrals) : integrals * optics.Gain;
        }));
    }

    private Evaluation March(Arguments slices)
    {
        Rays rays =
            projection.Rays with { Extinction = optics.IsLiquid ? 0 : projection.Rays.Extinction * optics.Extinction };
        Tensor image = operators.March(slices[0], rays);
        return new Evaluation(
            image.unsqueeze(0), gradient => [operators.MarchAdjoint(slices[0], rays, image, gradient[0])]);
    }

    /// <summary>Along each ray: all the density, the density that is seen, and each channel of its tint.</summary>
    private Tensor TintedSums(Tensor density, Tensor tint)
    {
        Tensor Along(Tensor grid) => TensorOperators.Shear(projection.Slices(grid), projection.Rays);
        Tensor samples = Along(density);
        Tensor light = (samples.cumsum(0) * -(projection.Rays.Extinction * optics.Extinction)).exp();
        Tensor[] sums =
            [samples, samples * light, .. (tint * density).unbind().Select(channel => Along(channel) * light)];
        return cat([.. sums.Select(sum => sum.shape[0] == 1 ? sum : sum.sum(dim: 0, keepdim: true))]);
    }

    /// <summary>The mean tint of what is seen, times how much is seen.</summary>
    private Tensor Tinted(Tensor integrals)
    {
        Tensor[] parts = integrals.split([1, 1, integrals.shape[1] - 2], 1);
        return parts[2] * (optics.Cover(optics.IsLiquid ? parts[0] : parts[1]) / (parts[1] + 1e-12f));
    }
}
