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
        return new Formula(x => (x[1] + x[0] * x[2]).clamp(x[3], x[4]), [change, .. constants.Select(Quantity.Of)]);
    }
}
