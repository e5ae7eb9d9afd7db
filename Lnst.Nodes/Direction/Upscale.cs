namespace Lnst.Nodes.Direction;

/// <summary>
/// Resamples smoke's fields and velocity on a finer grid, so that a coarse cache can take a fine pattern. Put it
/// before Sample Particles. The export has the finer cells, in the same place in the world.
/// </summary>
[Node("upscale", "Direction", Lane = Lane.Io)]
internal sealed class Upscale : FrameNode<Volume>
{
    private const long MostCells = 1 << 29;

    /// <summary>The smoke.</summary>
    public required Input<Volume> Volume { get; init; }

    /// <summary>Cells along each axis for one of the input's. Time and memory grow with its cube.</summary>
    [Parameter(Min = 1, Max = 8)]
    public int Factor { get; init; } = 2;

    /// <inheritdoc/>
    protected override Volume Process(Frame frame)
    {
        Volume volume = frame.Get(Volume);
        return Factor == 1 ? volume : Refined(volume).ForQuality(Context);
    }

    private Volume Refined(Volume volume)
    {
        Int3 Finer(Int3 cells) => cells * Factor is var all && volume.Space.IsFlat ? all with { Z = cells.Z } : all;
        Box Refine(Box cells) => new(Finer(cells.Min), Finer(cells.Size));
        Box box = Refine(volume.Box);
        if (box.Count > MostCells)
        {
            int fitting = (int)Math.Pow((double)MostCells / volume.Box.Count, volume.Space.IsFlat ? 0.5 : 1.0 / 3);
            throw new NodeException(
                $"The smoke would fill {box.Size} cells, which is too many. "
                + $"Use {Hint($"factor={Math.Max(fitting, 1)}")} or less.");
        }

        Device device = volume.Plain.device;
        Tensor ratio = Finer(new Int3(1)).Column(device);
        Tensor centres = box.Centres(arange(box.Count, int64, device)).div_(ratio);
        Tensor Sample(Tensor grid, Tensor at) =>
            Context.Operators().SampleCubic(grid, volume.Box, at).view(box.Shape());

        // A fine face lies half a fine cell below its centre, and the coarse faces half a coarse cell below theirs.
        Tensor toFace = eye(3, device: device).unsqueeze(2) * (0.5f - 0.5f / ratio);
        Tensor? velocity = volume.Velocity is { } coarse
            ? stack(Enumerable.Range(0, 3).Select(axis => Sample(coarse[axis], centres + toFace[axis]).mul_(Factor)))
            : null;

        // Paint is interpolated linearly: the cubic's negative weights could cancel the density that it mixes by.
        Tensor Linear(Tensor grid) => Grids.Resize(grid.unsqueeze(0), box.Shape())[0];
        VolumeField Resampled(VolumeField field) => field.WithPlain(field.Kind == FieldKind.Amount
            ? Sample(field.Values.Value, centres).relu_()
            : Mixing.Filtered(field.Values.Value, volume.Density.Value, volume.Space, Linear));
        Space space =
            volume.Space with { Domain = Refine(volume.Space.Domain), Refinement = volume.Space.Refinement * Factor };
        return new Volume(space, box, volume.Placement, volume.Fields.Values.Select(Resampled), velocity)
        {
            Full = volume.Full is null ? null : Refined(volume.AtFullSize(Context.Operators())),
            Provenance = volume.Provenance,
        };
    }
}
