namespace Lnst.Nodes.Operators;

/// <summary>
/// Transfers between fixed particles and tiles, by way of nodes at the centres of evenly spaced voxels. Particles reach
/// the nodes trilinearly, and voxels read them trilinearly, so a wider spacing gives a smoother grid. A particle whose
/// lowest node is in an absent tile is left out.
/// </summary>
internal abstract class Lattice : TensorValue
{
    /// <param name="tiles">The voxels of every grid given or returned.</param>
    /// <param name="spacing">Voxels from node to node: 1, 2, 4 or 8.</param>
    protected Lattice(Tiles tiles, int spacing) => (Tiles, Spacing) = (tiles, spacing);

    public int Spacing { get; }

    protected Tiles Tiles { get; }

    /// <summary>The nodes along a tile's side. The last is also the next tile's first.</summary>
    protected int Side => Tiles.Side / Spacing + 1;

    protected int Nodes => Side * Side * Side;

    /// <summary>[rows,tiles,z,y,x]: the weighted sums of [rows,N] values, times a [1,tiles,z,y,x] factor.</summary>
    public abstract Tensor Splat(Tensor values, Tensor? factor = null);

    /// <summary>[rows,N]: the adjoint of <see cref="Splat"/>.</summary>
    public abstract Tensor Gather(Tensor grid, Tensor? factor = null);

    /// <summary>[node,voxel] along a tile's side: the node's share in the voxel.</summary>
    protected float[] Shares() => [.. Enumerable.Range(0, Side * Tiles.Side).Select(i =>
        MathF.Max(0, 1 - MathF.Abs((float)(i % Tiles.Side) / Spacing - i / Tiles.Side)))];
}
