namespace Lnst.Formats;

/// <summary>Brings stored velocity onto the lower faces of the sequence's cells, along its index axes.</summary>
internal sealed class VelocityReader(StoredGrid[] grids, StoredGrid density, FrameSpace space, VelocityLayout layout)
{
    private bool IsSplit => grids.Length > 1;

    private int Components => IsSplit ? grids.Length : grids[0].Components;

    /// <summary>Whether three grids carry the half-cell offsets in their transforms, as Houdini's do.</summary>
    public static bool IsOffset(StoredGrid[] grids) =>
        grids is [{ Transform: { } x }, { Transform: { } y }, ..] && x.Then(y.Inverse()).AsShift() is null;

    /// <summary>Whether each component lies half a cell below where its grid's transform puts it.</summary>
    public static bool IsStaggered(StoredGrid[] grids, VelocityLayout layout) =>
        !IsOffset(grids) && (layout == VelocityLayout.Auto ? grids[0].IsStaggered : layout == VelocityLayout.Staggered);

    public Voxels Read(Box box, bool flat, Func<int, Memory<float>>? allocate) =>
        InvalidFileException.Guard(grids[0].Path, () => ReadOntoFaces(box, flat, allocate));

    private Voxels ReadOntoFaces(Box box, bool flat, Func<int, Memory<float>>? allocate)
    {
        bool staggered = IsStaggered(grids, layout);
        Affine directions = Directions();
        Voxels velocity = !IsSplit && staggered && directions.AsShift() is not null
            && ToSequence(grids[0]).AsShift() is { } shift
            ? grids[0].Read(box.Shift(-shift), allocate) with { Box = box }
            : Resample(box, staggered, directions, allocate);
        if (velocity.Components == 2)
            velocity = velocity with { Components = 3, Memory = new([.. velocity.Values, .. new float[box.Count]]) };
        if (flat)
            velocity.Plane(2).Clear();
        return velocity;
    }

    private Affine ToSequence(StoredGrid grid) => space.FromGrid(grid, density);

    /// <summary>Turns a vector onto the index axes. Solvers' arrays hold cell units, other grids world.</summary>
    private Affine Directions()
    {
        if (grids[0] is not { InWorldUnits: true, Transform: { } own } || density.Transform is null)
            return ToSequence(grids[0]) with { Origin = default };
        Affine toWorld = (grids[0] as VdbGrid)?.Metadata.Flag("is_local_space") == true
            ? Affine.Scale(new Double3(1) / own.VoxelSize).Then(own)
            : Affine.Identity;
        Affine keepUnits = Affine.Scale(new Double3(space.SequenceToWorld.X.Length));
        return toWorld.Then(space.SequenceToWorld.Inverse()).Then(keepUnits) with { Origin = default };
    }

    private Voxels Resample(Box box, bool staggered, Affine directions, Func<int, Memory<float>>? allocate)
    {
        Affine[] toGrids = [.. grids.Select(grid => ToSequence(grid).Inverse())];
        Voxels[] sources = [.. grids.Select((grid, i) => grid.Read(toGrids[i].Cover(box.Grow(1)).Grow(1)))];
        Voxels velocity = Voxels.Zeros(box, 3, allocate);
        float[] part = new float[box.Count];
        bool[] partKnown = new bool[part.Length], known = new bool[part.Length];

        // A scalar grid is inactive wherever its own component is zero, so there any one component is enough.
        Array.Fill(known, !IsSplit);
        for (int axis = 0; axis < 3; axis++)
        {
            for (int stored = 0; stored < Components; stored++)
            {
                float weight = (float)directions.Direction(Double3.Unit(stored))[axis];
                if (Math.Abs(weight) < 1e-6)
                    continue;
                int source = IsSplit ? stored : 0;
                Affine faceToSample = Affine.Translation(Double3.Unit(axis) * -0.5)
                    .Then(toGrids[source])
                    .Then(Affine.Translation(Double3.Unit(stored) * (staggered ? 0.5 : 0)));
                sources[source].Resample(IsSplit ? 0 : stored, faceToSample, box, part, partKnown);
                Span<float> plane = velocity.Plane(axis);
                for (int i = 0; i < part.Length; i++)
                {
                    plane[i] += weight * part[i];
                    known[i] = IsSplit ? known[i] | partKnown[i] : known[i] & partKnown[i];
                }
            }
        }
        return velocity with
        {
            Known = known.Contains(false) ? known : null,
            NonFinite = sources.Sum(source => source.NonFinite) + Voxels.ZeroNonFinite(velocity.Values),
        };
    }
}
