using System.Numerics;
using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Rendering;

/// <summary>
/// How a camera's rays cross a box of voxels. They march across the slices of the axis nearest to the view direction,
/// and the picture that they give is then stretched into the camera's.
/// </summary>
internal abstract class Projection : TensorValue
{
    protected Projection(Camera camera)
    {
        Vector3 forward = camera.Forward;
        Depth = ((int[])[2, 1, 0]).MaxBy(axis => MathF.Abs(forward[axis]));
        Row = Depth == 2 ? 1 : 2;
        Column = Depth == 0 ? 1 : 0;
    }

    /// <summary>
    /// The rays through <see cref="Slices"/>, with the length of a step, in voxels, as their extinction.
    /// </summary>
    public Rays Rays { get; protected init; }

    /// <summary>Whether the grid is one layer that the rays meet voxel by voxel, with nothing to sum.</summary>
    public bool IsFlat { get; protected init; }

    protected int Depth { get; }

    protected int Row { get; }

    protected int Column { get; }

    public static Projection Of(Camera camera, Box box, Device device, TensorOperators operators) =>
        camera.Distance is null ? new ShearWarp(camera, box, operators) : new Frustum(camera, box, device);

    /// <summary>Whether <see cref="Slices"/> makes new samples, and not just another view of the grid.</summary>
    public virtual bool Resamples => false;

    /// <summary>
    /// A [z,y,x] grid as the [slice,row,column] stack that the rays cross. Autograd can differentiate it.
    /// </summary>
    /// <param name="grid">The grid.</param>
    /// <param name="rows">The rows of rays to make samples for, if it <see cref="Resamples"/>.</param>
    public virtual Tensor Slices(Tensor grid, Chunk rows) => grid.permute(2 - Depth, 2 - Row, 2 - Column);

    /// <summary>The most rows of rays whose samples are held at once.</summary>
    public long BandRows(TensorOperators operators) => Math.Max(1, operators.BandSize / Rays.Width / Rays.Size.Z);

    /// <summary>The rays through the <see cref="Slices"/> for some rows.</summary>
    public Rays Through(Chunk rows) => Resamples ? Rays with { Size = Rays.Size with { Y = (int)rows.Length } } : Rays;

    /// <summary>[step,rows,width]: what some rows of rays meet in a grid, nearest first.</summary>
    public Tensor Along(Tensor grid, Chunk rows) =>
        TensorOperators.Shear(Slices(grid, rows), Through(rows), 0, Resamples ? null : rows);

    /// <summary>From [channels,rows,columns] sums over the steps to [1,channels,height,width] ones.</summary>
    public abstract Evaluation Warp(Arguments marched);
}
