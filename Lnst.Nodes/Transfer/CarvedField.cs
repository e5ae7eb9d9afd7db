using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Transfer;

/// <summary>
/// [1,tiles,z,y,x]: f(x) = input(x + displacement) exp(gain), as a function of exp(gain) and the displacement.
/// </summary>
internal sealed class CarvedField : Quantity
{
    private readonly TileWindows input;
    private readonly TensorOperators operators;

    private CarvedField(TileWindows input, TensorOperators operators, Quantity factor, Quantity moves)
        : base(factor, moves) => (this.input, this.operators) = (Hold(input), operators);

    /// <summary>A carving's smoke, with every amount under the particles' one gain and one displacement.</summary>
    public static Volume Apply(
        Particles particles, Carving carving, TensorOperators operators, float strength, bool keepMass)
    {
        Tensor share = particles.Share(strength);
        Quantity gain = particles.Changes[Carving.GainName];
        gain = particles.All.Noise is { } noise ? gain + Of(noise) : gain;
        Quantity factor = new Formula(x => x[0].exp(), carving.Fine.Of(gain, share));
        Quantity moves = carving.Smooth.Of(particles.Changes[Carving.DisplacementName], share * carving.Zoom);
        Quantity freedom = carving.Fine.Of(Of(ones([1, particles.Count], device: share.device)), particles.Share(1));
        Deferred<Volume>? finer = carving.Smoke.Full is null || carving.Zoom >= Coarse.Most
            ? null
            : new(() => Apply(particles, carving.Finer(operators), operators, strength, keepMass), particles, carving);
        VolumeField Carved(VolumeField field)
        {
            Quantity packed = new CarvedField(new TileWindows(field.Plain!, carving.Tiles), operators, factor, moves);
            if (keepMass)
                packed = new KeptTotal(packed, freedom, Of(operators.Pack(field.Plain!, carving.Tiles).Total()));
            return field with
            {
                Values = new TiledGrid(
                packed, carving.Tiles, field.Plain!, operators)
                { Finer = finer }
            };
        }

        return carving.Smoke.With(
            carving.Smoke.Stored.Fields.Values.Select(each => each.Kind == FieldKind.Amount ? Carved(each) : each));
    }

    protected internal override Evaluation Evaluate(Arguments arguments)
    {
        var (moved, slopes) = operators.Displace(input, arguments[1]);
        return new Evaluation(moved * arguments[0], gradient =>
        [
            arguments.Wants(0) ? moved.mul_(gradient) : null,
            arguments.Wants(1) ? slopes.mul_(gradient * arguments[0]) : null,
        ]);
    }

    /// <summary>
    /// values (1 + k freedom), with the k that gives a total. The freedom is 1 among unmasked particles and 0 far from
    /// them, so fluid that is not styled keeps its values.
    /// </summary>
    private sealed class KeptTotal(Quantity values, Quantity freedom, Quantity total) : Quantity(values, freedom, total)
    {
        protected internal override Evaluation Evaluate(Arguments x)
        {
            Tensor free = x[0] * x[1], room = free.Total().clamp_min_(1e-20f);
            Tensor k = ((x[2] - x[0].Total()) / room).clamp_(-1, 1e3f);
            return new Evaluation(x[0].addcmul(free, k, 1), gradient =>
                [(gradient - free.mul_(gradient).Total() / room).mul_((x[1] * k).add_(1)), null, null]);
        }
    }
}
