namespace Lnst.Nodes.Surfaces;

/// <summary>
/// [z,y,x]: a <see cref="ColourField"/>, cut off at a ceiling that follows from the unstylized liquid. A cache does
/// not say where its container is, but the space just above a liquid is free whatever the shape of floor and walls.
/// </summary>
internal sealed class Confinement(Quantity field, Tensor ceiling) : Quantity(field, Of(ceiling))
{
    /// <summary>Voxels that the surface may advance. The tiles of a lit render reach as far.</summary>
    private const int Advance = 4;

    /// <summary>Keeps what rises a little off the walls, so that interpolation cannot cross them.</summary>
    private const float Inset = 0.8f;

    /// <summary>[z,y,x]: the ceiling for a liquid that may grow only upwards, or for null in all directions.</summary>
    public static Tensor Ceiling(Tensor plain, UpAxis? up)
    {
        (int Dim, bool Up)[] ways = up is null
            ? [(0, true), (0, false), (1, true), (1, false), (2, true), (2, false)]
            : [(up == UpAxis.Z ? 0 : 1, true)];
        Tensor swept = plain * Inset;
        foreach (var (dim, rises) in ways)
        {
            long inner = plain.shape[dim] - 1;
            for (int step = 0; step < Advance; step++)
            {
                using var scope = NewDisposeScope();
                Tensor to = swept.narrow(dim, rises ? 1 : 0, inner);
                to.copy_(maximum(to, swept.narrow(dim, rises ? 0 : 1, inner)));
            }
        }

        return maximum(plain, swept);
    }

    protected internal override Evaluation Evaluate(Arguments x) =>
        new(minimum(x[0], x[1]), gradient => [x[0].clone().le_(x[1]).mul_(gradient), null]);
}
