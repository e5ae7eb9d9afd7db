using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Transfer;

/// <summary>
/// d = max(0, base + sum over scales of the weighted average of density * change). The base is the input, or the
/// scales' own reconstruction of it. With the positions fixed this is linear up to the clamp.
/// </summary>
internal sealed class DensitySplat : Quantity
{
    private readonly Splatter splatter;
    private readonly DensityScales scales;
    private readonly Tensor[] normalisers;
    private readonly Tensor plain;
    private readonly Tensor unchanged;
    private readonly Tensor amplitude;

    public DensitySplat(Particles particles, TensorOperators operators, float strength, bool residual)
        : base(particles.Changes[Particles.DensityName])
    {
        splatter = Hold(operators.Splatter(particles.Positions, particles.Source.Region));
        scales = Hold(particles.Density!);
        normalisers = [.. Enumerable.Range(0, scales.Count).Select(i => Keep(splatter.Normaliser(scales.Radius(i))))];
        amplitude = Keep(scales.Values.narrow(0, 0, 1) * particles.Share(strength));
        plain = Keep(particles.Source.Stored.Plain);
        Tensor start = residual ? plain : Add(zeros_like(plain), scales.Values);
        unchanged = Keep(particles.All.Noise is { } noise ? Add(start, amplitude * noise) : start);
    }

    protected internal override Evaluation Evaluate(Arguments arguments)
    {
        // Where the input is negative, as some solvers leave it, that is the floor of the result.
        Tensor density = Add(unchanged, arguments[0] * amplitude, rectify: arguments.Wants(0));
        if (!arguments.Wants(0))
            density = maximum(density, plain.clamp_max(0));
        return new Evaluation(density, gradient => Pullback(gradient, null)) { ShiftedPullback = Pullback };

        Tensor?[] Pullback(Tensor gradient, Tensor? shift)
        {
            Tensor[] byScale = [.. normalisers.Select((normaliser, scale) =>
                splatter.Gather(gradient, scales.Radius(scale), normaliser, gate: density, shift))];
            return [(byScale is [var only] ? only.unsqueeze(0) : stack(byScale)).mul_(amplitude)];
        }
    }

    private Tensor Add(Tensor grid, Tensor values, bool rectify = false)
    {
        for (int scale = 0, last = (int)values.shape[0] - 1; scale <= last; scale++)
        {
            grid = splatter.Splat(
                values[scale], scales.Radius(scale), normalisers[scale], grid, rectify && scale == last);
        }

        return grid;
    }
}
