using System.Runtime.CompilerServices;

namespace Lnst.Formats;

/// <summary>Brings stored velocity onto the lower faces of the sequence's voxels, along its index axes.</summary>
internal sealed class VelocityReader(StoredGrid[] grids, StoredGrid density, FrameSpace space, VelocityLayout layout)
{
    private bool IsSplit => grids.Length > 1;

    private int Components => IsSplit ? grids.Length : grids[0].Components;

    /// <summary>Whether three grids carry the half-voxel offsets in their transforms, as Houdini's do.</summary>
    public static bool IsOffset(StoredGrid[] grids) =>
        grids is [{ Transform: { } x }, { Transform: { } y }, ..] && x.Then(y.Inverse()).AsShift() is null;

    /// <summary>Whether each component lies half a voxel below where its grid's transform puts it.</summary>
    public static bool IsStaggered(StoredGrid[] grids, VelocityLayout layout) =>
        !IsOffset(grids) && (layout == VelocityLayout.Auto ? grids[0].IsStaggered : layout == VelocityLayout.Staggered);

    public Voxels Read(Region region, bool flat, Func<int, Memory<float>>? allocate) =>
        InvalidFileException.Guard(grids[0].Path, () => ReadOntoFaces(region, flat, allocate));

    private Voxels ReadOntoFaces(Region region, bool flat, Func<int, Memory<float>>? allocate)
    {
        bool staggered = IsStaggered(grids, layout);
        Affine directions = Directions();
        Voxels velocity = !IsSplit && staggered && directions.AsShift() is not null
            && ToSequence(grids[0]).AsShift() is { } shift
            ? grids[0].Read(region.Shift(-shift), allocate) with { Region = region }
            : Resample(region, staggered, directions, allocate);
        if (velocity.Components == 2)
            velocity = velocity with { Components = 3, Memory = new([.. velocity.Values, .. new float[region.Count]]) };
        if (flat)
            velocity.Plane(2).Clear();
        return velocity;
    }

    private Affine ToSequence(StoredGrid grid) => space.FromGrid(grid, density);

    /// <summary>Turns a vector onto the index axes. Solvers' arrays hold voxel units, other grids world.</summary>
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

    private Voxels Resample(Region region, bool staggered, Affine directions, Func<int, Memory<float>>? allocate)
    {
        Affine[] toGrids = [.. grids.Select(grid => ToSequence(grid).Inverse())];
        Box Needed(int grid, Box box) => toGrids[grid].Cover(box.Grow(1)).Grow(1);
        GridPatches[] sources = [.. grids.Select((grid, i) => grid.ReadPatches(Needed(i, region.Bounds)))];
        Voxels velocity = Voxels.Zeros(region, 3, allocate) with { Known = new bool[region.Count] };
        List<Term> terms = Terms(toGrids, staggered, directions);

        // A scalar grid is inactive wherever its own component is zero, so there any one component is enough.
        Array.Fill(velocity.Known, !IsSplit);
        var (part, partKnown) = (Array.Empty<float>(), Array.Empty<bool>());
        long Cost(Box piece) => sources.Select((source, i) => Needed(i, piece).Intersect(source.Bounds).Count).Max();
        foreach (var (block, piece) in Trilinear.Pieces(region, Cost))
        {
            if (part.Length < piece.Count)
                (part, partKnown) = (new float[piece.Count], new bool[piece.Count]);
            Voxels[] windows = [.. sources.Select((source, i) => source.Window(Needed(i, piece)))];
            foreach (Term term in terms)
            {
                Trilinear.Sample(windows[term.Grid], term.Component, term.FaceToSample, piece, part, partKnown);
                Add(term, piece, part, partKnown, velocity, block);
            }
        }
        Array.ForEach(sources, source => source.Dispose());
        return velocity with
        {
            Known = velocity.Known.Contains(false) ? velocity.Known : null,
            NonFinite = sources.Sum(source => source.NonFinite) + Voxels.ZeroNonFinite(velocity.Values),
        };
    }

    private List<Term> Terms(Affine[] toGrids, bool staggered, Affine directions)
    {
        var terms = new List<Term>();
        for (int axis = 0; axis < 3; axis++)
        {
            for (int stored = 0; stored < Components; stored++)
            {
                float weight = (float)directions.Direction(Double3.Unit(stored))[axis];
                if (Math.Abs(weight) < 1e-6)
                    continue;
                int grid = IsSplit ? stored : 0;
                Affine faceToSample = Affine.Translation(Double3.Unit(axis) * -0.5)
                    .Then(toGrids[grid])
                    .Then(Affine.Translation(Double3.Unit(stored) * (staggered ? 0.5 : 0)));
                terms.Add(new Term(axis, weight, grid, IsSplit ? 0 : stored, faceToSample));
            }
        }
        return terms;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(Term term, Box piece, float[] part, bool[] partKnown, Voxels velocity, int block)
    {
        Box box = velocity.Region.Blocks[block];
        Span<float> plane = velocity.Block(block, term.Axis);
        Span<bool> known = velocity.KnownIn(block);
        var (weight, split, (width, height, depth)) = (term.Weight, IsSplit, piece.Size);
        for (int row = 0, from = 0; row < height * depth; row++)
        {
            int at = box.IndexOf(piece.Min.X, piece.Min.Y + row % height, piece.Min.Z + row / height);
            for (int end = at + width; at < end; at++, from++)
            {
                plane[at] += weight * part[from];
                known[at] = split ? known[at] | partKnown[from] : known[at] & partKnown[from];
            }
        }
    }

    /// <summary>What one stored component adds to the velocity along one index axis.</summary>
    private sealed record Term(int Axis, float Weight, int Grid, int Component, Affine FaceToSample);
}
