using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Rendering;

/// <summary>
/// What a ray gathers in the paper's pictures, which have no lights: a function of the sum of density times
/// transmittance along it. They keep the paper's own quadrature, and so are no kind of <see cref="Shading"/>.
/// </summary>
/// <param name="Extinction">The optical depth of one voxel at density 1.</param>
internal abstract record PaperShading(float Extinction)
{
    /// <summary>Whether the ray's sum leaves the transmittance out.</summary>
    public abstract bool SeesThrough { get; }

    /// <summary>[1,1,height,width]: the picture of a density.</summary>
    public Quantity Picture(Quantity density, Projection projection, TensorOperators operators)
    {
        float step = projection.Rays.Extinction;
        return new Formula(
            x => Pixel(x[0] * step), new RaySum(density, projection, SeesThrough ? 0 : Extinction, operators));
    }

    /// <summary>How much of a pixel a painted fluid covers, from the sum along its ray.</summary>
    public abstract Tensor Cover(Tensor sum);

    /// <summary>The brightness of an unpainted fluid, from the sum along its ray.</summary>
    public abstract Tensor Pixel(Tensor sum);
}

/// <summary>Smoke that shines by itself, and dims what is behind it: I = gain * ∫ d T ds.</summary>
internal sealed record Glow(float Extinction, float Gain) : PaperShading(Extinction)
{
    /// <summary>Painted smoke saturates this much sooner, so that its colours show at full brightness.</summary>
    private const float PaintGain = 6;

    public override bool SeesThrough => false;

    public override Tensor Cover(Tensor sum) => 1 - (sum * -(Gain * PaintGain)).exp();

    public override Tensor Pixel(Tensor sum) => sum * Gain;
}

/// <summary>A liquid, shown by the light that it absorbs: I = 1 - exp(-extinction * ∫ d ds).</summary>
internal sealed record Absorption(float Extinction) : PaperShading(Extinction)
{
    public override bool SeesThrough => true;

    public override Tensor Cover(Tensor sum) => 1 - (sum * -Extinction).exp();

    public override Tensor Pixel(Tensor sum) => Cover(sum);
}
