namespace Lnst.Nodes.Transfer;

internal static class Displacement
{
    /// <summary>
    /// [3,N]: where the particles are with their stylization. A liquid stays within the bounds that it has in this
    /// frame, which keeps it from passing through the floor and walls of its tank.
    /// </summary>
    public static Quantity Applied(Particles particles, float strength)
    {
        Tensor rest = particles.Positions;
        if (particles.Count == 0 || !particles.Changes.TryGetValue(Particles.PositionName, out Quantity? change))
            return Quantity.Of(rest);
        Tensor[] constants = [rest, particles.Share(strength), rest.amin([1], true), rest.amax([1], true)];
        return new Bounded([change, .. constants.Select(Quantity.Of)]);
    }

    /// <summary>clamp(rest + change * share, low, high), for those five inputs with the change first.</summary>
    private sealed class Bounded(Quantity[] inputs) : Quantity(inputs)
    {
        protected internal override Evaluation Evaluate(Arguments x)
        {
            Tensor free = x[1] + x[0] * x[2];
            Tensor held = free.clamp(x[3], x[4]);
            return new Evaluation(held, gradient => [(gradient * x[2]).mul_(held.eq(free)), null, null, null, null]);
        }
    }
}
