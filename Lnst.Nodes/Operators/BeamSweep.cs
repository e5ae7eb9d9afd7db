namespace Lnst.Nodes.Operators;

/// <summary>
/// Takes a beam through tiles, a layer of them at a time. The rays read each slice bilinearly, and absent tiles are
/// empty. What goes back from the rays to the voxels has the same weights, so each direction is the other's adjoint.
/// </summary>
internal abstract class BeamSweep(Tiles tiles, Beam beam) : TensorValue
{
    /// <summary>No light passes a greater optical depth. Stopping here keeps denormal numbers away.</summary>
    public const float Opaque = 20;

    /// <summary>Below this optical depth, (1 - exp(-x)) / x is taken from its series.</summary>
    public const float Thin = 0.05f;

    protected Tiles Tiles => tiles;

    protected Beam Beam => beam;

    /// <summary>[3,rows,columns]: each ray's move from one slice to the next, in voxels.</summary>
    public virtual Tensor Steps() => beam.Steps(tiles.Device);

    /// <summary>[...,2]: where places among the beam's rays are in a picture, from -1 to 1 across it.</summary>
    public virtual Tensor Locate(Tensor column, Tensor row) => Normalised(column, row, beam.Columns, beam.Rows);

    /// <summary>
    /// [1,tiles,z,y,x]: for each voxel, the weighted sum over its rays of `start` and the values that they met before
    /// it, with half of those in its own slice. The sweep `backwards` is the adjoint.
    /// </summary>
    public abstract Tensor Accumulate(Tensor values, bool backwards = false, float start = 0);

    /// <summary>
    /// [1 + channels,rows,columns]: each ray's optical depth, followed by the light that it gathers. A slice with an
    /// optical depth x sends radiance * length * (1 - exp(-x)) / x, which those before it dim.
    /// </summary>
    /// <param name="extinction">[1,tiles,z,y,x], by unit of length, and not negative.</param>
    /// <param name="radiance">[channels,tiles,z,y,x], by unit of length, or null for the depth alone.</param>
    /// <param name="lengths">[rows,columns]: each ray's length from one slice to the next.</param>
    public abstract Tensor Composite(Tensor extinction, Tensor? radiance, Tensor lengths);

    /// <summary>
    /// [1 + channels,tiles,z,y,x]: the gradients for the extinction and the radiance, given what
    /// <see cref="Composite"/> returned and the gradient of that.
    /// </summary>
    public abstract Tensor CompositeAdjoint(
        Tensor extinction, Tensor radiance, Tensor lengths, Tensor picture, Tensor gradient);

    protected static Tensor Normalised(Tensor column, Tensor row, int columns, int rows) =>
        stack([(column * (2f / columns)).add_(1f / columns - 1), (row * (2f / rows)).add_(1f / rows - 1)], -1);

    /// <summary>The layers in the order that they are met, each with its slices in that order.</summary>
    protected IEnumerable<(int[] Slots, int[] Slices)> Layers(bool backwards)
    {
        IEnumerable<T> InOrder<T>(IEnumerable<T> items) => beam.Sign < 0 == backwards ? items : items.Reverse();
        return InOrder(tiles.Layers(beam.Axis)).Select(slots =>
            (slots, InOrder(Enumerable.Range(tiles.Corners[slots[0]][beam.Axis], Tiles.Side)).ToArray()));
    }
}
