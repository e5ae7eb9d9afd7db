namespace Lnst.Nodes.Direction;

/// <summary>
/// Resamples smoke's fields and velocity on a finer grid, so that a coarse cache can take a fine pattern. Put it
/// before Sample Particles. The export has the finer voxels, in the same place in the world.
/// </summary>
[Node("upscale", "Direction", Lane = Lane.Io)]
internal sealed class Upscale : FrameNode<Volume>, IHasCost
{
    /// <summary>The smoke.</summary>
    public required Input<Volume> Volume { get; init; }

    /// <summary>Voxels along each axis for one of the input's. Time and memory grow with its cube.</summary>
    [Parameter(Min = 1, Max = 8)]
    public int Factor { get; init; } = 2;

    /// <inheritdoc/>
    public Cost CostOf(FluidSize input, int? frame)
    {
        if (Factor == 1)
            return new(input);
        FluidSize size = input.Refined(Factor) with { Setting = $"{Context.NodeId}.factor" };
        Estimate written = size.AtFullSize().Voxels;
        return new(size) { Lasting = written * (4 * size.Fields), Passing = size.Voxels * 12, Work = written * 32 };
    }

    /// <inheritdoc/>
    protected override Volume Process(Frame frame)
    {
        Volume volume = frame.Get(Volume);
        return Factor == 1 ? volume : Refined(volume);
    }

    private Volume Refined(Volume volume)
    {
        var (stored, coarse) = (volume.Stored, volume.Region);
        var ratio = new Int3(Factor, Factor, volume.Space.IsFlat ? 1 : Factor);
        Region region = coarse.Refined(ratio);
        if (region.Count > Nodes.Volume.MostVoxels)
        {
            double room = (double)Nodes.Volume.MostVoxels / coarse.Count;
            int fitting = (int)Math.Pow(room, volume.Space.IsFlat ? 0.5 : 1.0 / 3);
            throw new NodeException(
                $"The smoke would fill {region.Bounds.Size} voxels, which is too many. "
                + $"Use {Hint($"factor={Math.Max(fitting, 1)}")} or less.");
        }

        Tensor Resampled(Tensor grid, Func<Tensor, Tensor> refine) => region.Join(block =>
        {
            Box near = coarse.Near(block, 2);
            return near.Times(ratio).Part(refine(coarse.Window(grid, near)), region.Blocks[block]);
        });

        // Paint is interpolated linearly: the cubic's negative weights could cancel the density that it mixes by.
        Tensor Linear(Tensor grid) => Resampled(grid, part =>
            Grids.Resize(part.unsqueeze(0), [.. part.shape.Select((side, dim) => side * ratio[2 - dim])])[0]);
        VolumeField Field(VolumeField field) => field.WithPlain(field.Kind == FieldKind.Amount
            ? Resampled(field.Values.Value, part => Grids.Refined(part, ratio)).relu_()
            : Mixing.Filtered(field.Values.Value, stored.Density.Value, volume.Space, Linear));
        Tensor? velocity = stored.Velocity is null ? null : Resampled(stored.Velocity, part =>
            stack(Enumerable.Range(0, 3).Select(axis => Grids.Refined(part[axis] * Factor, ratio, faces: axis))));
        Space space = volume.Space with
        {
            Domain = volume.Space.Domain.Times(ratio),
            Refinement = volume.Space.Refinement * Factor,
            Thickness = volume.Space.Thickness * Factor,
        };
        return new Volume(space, volume.Placement, new FieldSet(region, stored.Fields.Values.Select(Field), velocity))
        {
            Full = volume.Full is null ? null : Refined(volume.Doubled()),
            SourceInfo = volume.SourceInfo,
        };
    }
}
