using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Transfer;

/// <summary>
/// [1,tiles,z,y,x]: d(x) = input(x + displacement) exp(gain) (1 + k freedom), where k restores the input's mass. The
/// freedom is 1 among unmasked particles and 0 far from them, so smoke that is not styled keeps its values.
/// </summary>
internal sealed class CarvedDensity : Quantity
{
    private readonly Carving carving;
    private readonly TensorOperators operators;
    private readonly Tensor input;
    private readonly Tensor mass;
    private readonly Tensor share;
    private readonly Tensor freedom;
    private readonly Tensor? noise;

    private CarvedDensity(Particles particles, TensorOperators operators, float strength)
        : base(particles.Changes[Carving.GainName], particles.Changes[Carving.DisplacementName])
    {
        (carving, this.operators) = (Hold(particles.All.Carving!), operators);
        input = Keep(particles.Source.Plain.contiguous());
        mass = Keep(operators.Pack(input, carving.Tiles).Total());
        share = Keep(particles.Share(strength));
        freedom = Keep(carving.Fine.Of(particles.Share(1).expand(1, particles.Count)));
        noise = Keep(particles.All.Noise);
    }

    /// <summary>[z,y,x].</summary>
    public static Quantity Of(Particles particles, TensorOperators operators, float strength) => new TiledGrid(
        new CarvedDensity(particles, operators, strength), particles.All.Carving!.Tiles, particles.Source.Plain,
        operators);

    protected internal override Evaluation Evaluate(Arguments arguments)
    {
        Tensor factor = carving.Fine.Of((noise is null ? arguments[0] : arguments[0] + noise) * share).exp_();
        var (moved, slopes) = operators.Displace(input, carving.Tiles, carving.Smooth.Of(arguments[1] * share));
        Tensor carved = moved.mul_(factor), free = carved * freedom, room = free.Total().clamp_min_(1e-30f);
        Tensor k = ((mass - carved.Total()) / room).clamp_min_(-1);
        return new Evaluation(carved.addcmul(free, k, 1), gradient =>
        {
            Tensor byCarved = (gradient - (gradient * free).Total() / room).mul_((freedom * k).add_(1));
            Tensor? ByGain() => carving.Fine.Adjoint(byCarved * carved).mul_(share);
            Tensor? ByMove() => carving.Smooth.Adjoint(slopes.mul_(factor.mul_(byCarved))).mul_(share);
            return [arguments.Wants(0) ? ByGain() : null, arguments.Wants(1) ? ByMove() : null];
        });
    }
}
