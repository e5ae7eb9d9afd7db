namespace Lnst.Formats;

/// <summary>Relates each frame's own indices to the one index space of its sequence, and to the world.</summary>
/// <param name="blender">The cache whose config files override the grids' transforms.</param>
/// <param name="reference">The transform of the sequence's index space, where there is no such cache.</param>
internal sealed class SmokeSpace(BlenderCache? blender, Affine reference)
{
    public FrameSpace Reference => new(Affine.Identity, reference, default);

    /// <summary>The place of a frame, by its density and the bounds of that grid's voxels.</summary>
    public FrameSpace Of(int frame, StoredGrid density, Box bounds) => InvalidFileException.Guard(density.Path, () =>
    {
        if (blender?.Config(frame) is { } config)
        {
            int factor = config.Refinement(density);
            Box voxels = config.Extent.Union(new Box(default, config.BaseResolution)).Shift(config.Shift);
            Int3 origin = (config.Extent.Min + config.Shift) * factor;
            Affine toWorld = Affine.Translation(-origin).Then(config.IndexToWorld(density));
            var refined = new Box(voxels.Min * factor, voxels.Size * factor);
            return new FrameSpace(Affine.Translation(origin), toWorld, refined);
        }
        if (density is VdbGrid { Transform: null })
            throw new InvalidDataException("its density is a frustum grid. Resample it to a box-shaped one.");

        // An empty grid's transform is often a placeholder.
        Box extent = density.Resolution is { } size ? new Box(default, size).Union(bounds) : bounds;
        if (extent.IsEmpty || density.Transform is not { } own)
            return Reference with { Extent = extent };
        Affine toSequence = own.Then(reference.Inverse());
        return toSequence.AsShift() is { } shift
            ? new FrameSpace(Affine.Translation(shift), Affine.Translation(-shift).Then(own), extent.Shift(shift))
            : new FrameSpace(toSequence, reference, toSequence.Cover(extent.Grow(1)));
    });
}

/// <summary>One frame's place in its sequence.</summary>
/// <param name="FileToSequence">Between the two index spaces. Unless it is a shift, the frame is resampled.</param>
/// <param name="SequenceToWorld">To the true centres of the voxels in this frame.</param>
/// <param name="Extent">The voxels that the frame adds to the domain.</param>
internal readonly record struct FrameSpace(Affine FileToSequence, Affine SequenceToWorld, Box Extent)
{
    /// <summary>From the indices of another grid of the frame to the sequence's.</summary>
    public Affine FromGrid(StoredGrid grid, StoredGrid density)
    {
        if (grid is VdbGrid { Transform: null })
            throw new InvalidDataException($"'{grid.Name}' is a frustum grid. Resample it to a box-shaped one.");

        // Two arrays of one simulation cover the same space. One more face than voxels is the same resolution.
        bool placed = grid.Transform is not null && density.Transform is not null;
        if (!(placed && grid.InWorldUnits) && grid.Resolution is { } own && density.Resolution is { } size)
        {
            double Ratio(int axis) => own[axis] - size[axis] is 0 or 1 ? 1 : (double)size[axis] / own[axis];
            return Affine.Refinement(new Double3(1 / Ratio(0), 1 / Ratio(1), 1 / Ratio(2))).Then(FileToSequence);
        }
        return placed ? grid.Transform!.Value.Then(SequenceToWorld.Inverse()) : FileToSequence;
    }
}
