using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<float>;

namespace Lnst.Nodes.Operators.Fused;

/// <summary>A <see cref="Lattice"/> as kernels on the CPU.</summary>
/// <remarks>
/// Each tile first fills its own copy of its nodes, and then adds its neighbours' copies as it reads them. So no two
/// threads write to one place.
/// </remarks>
internal sealed unsafe class FusedLattice : Lattice
{
    private const int MostNodes = 9 * 9 * 9;

    private readonly int count;
    private readonly Site* sites;

    /// <summary>Where each tile's particles start among the sites.</summary>
    private readonly int[] starts;

    private readonly float[] shares;

    /// <summary>
    /// For each neighbour of a tile, the nodes that the two share, as each of them numbers those. A splat needs those
    /// that the tile's own voxels read, and its adjoint those that the neighbour's do.
    /// </summary>
    private readonly ((int Own, int Theirs)[][] Splat, (int Own, int Theirs)[][] Gather) seams;

    /// <summary>
    /// For each row of a tile's voxels: the lowest row of nodes round it, and how far beyond it lies.
    /// </summary>
    private readonly (int Row, float Y, float Z)[] runs;

    public FusedLattice(Tensor positions, Tiles tiles, int spacing)
        : base(tiles, spacing)
    {
        using var scope = NewDisposeScope();
        (count, starts, shares) = (checked((int)positions.shape[1]), new int[tiles.Count + 1], Shares());
        sites = (Site*)Keep(empty(count, sizeof(Site) / sizeof(float))).Pointer<float>();
        seams =
            ([.. Tiles.Steps.Select(step => Seam(step, default))],
                [.. Tiles.Steps.Select(step => Seam(step, step))]);
        runs = [.. Enumerable.Range(0, 64).Select(Run)];
        float* at = (positions - 0.5f).FloatsOrNull();
        int* slots = empty(count, int32).Pointer<int>();
        Team.Ranges(count, (start, end) => FindSlots(at, slots, start, end));
        Sort(at, slots);
    }

    public override Tensor Splat(Tensor values, Tensor? factor = null)
    {
        int rows = (int)values.shape[0];
        Tensor result = empty(Tiles.Shape(rows));
        using Tensor copies = empty(rows, Tiles.Count, Nodes);
        float* amounts = values.FloatsOrNull(), nodes = copies.Pointer<float>(), voxels = result.Pointer<float>();
        float* factors = factor.FloatsOrNull();
        ForEachTile(rows, (row, slot, cube) => Deposit(amounts + row * count, slot, nodes + cube * Nodes));
        ForEachTile(rows, (row, slot, cube) =>
            Enlarge(nodes + (cube - slot) * Nodes, slot, Of(factors, slot), voxels + cube * Tiles.Voxels));
        return result;
    }

    public override Tensor Gather(Tensor grid, Tensor? factor = null)
    {
        int rows = (int)grid.shape[0];
        Tensor result = zeros(rows, count);
        using Tensor copies = empty(rows, Tiles.Count, Nodes);
        float* voxels = grid.FloatsOrNull(), nodes = copies.Pointer<float>(), sums = result.Pointer<float>();
        float* factors = factor.FloatsOrNull();
        ForEachTile(rows, (_, slot, cube) =>
            Reduce(voxels + cube * Tiles.Voxels, Of(factors, slot), nodes + cube * Nodes));
        ForEachTile(rows, (row, slot, cube) => Collect(nodes + (cube - slot) * Nodes, slot, sums + row * count));
        return result;
    }

    private static float* Of(float* factors, int slot) => factors is null ? null : factors + (nint)slot * Tiles.Voxels;

    /// <summary>Calls the body with a row, a tile, and the index of that pair.</summary>
    private void ForEachTile(int rows, Action<nint, int, nint> body) => Team.For(Tiles.Count, slot =>
    {
        for (nint row = 0; row < rows; row++)
            body(row, slot, row * Tiles.Count + slot);
    });

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindSlots(float* at, int* slots, int start, int end)
    {
        var (recent, slot) = (new Int3(int.MinValue), -1);
        for (nint i = start; i < end; i++)
        {
            var voxel = new Int3(
                Grid.Split(at[i], out float x), Grid.Split(at[count + i], out float y),
                Grid.Split(at[2 * (nint)count + i], out float z));
            if (Region.TileOf(voxel) != recent)
                (recent, slot) = (Region.TileOf(voxel), Tiles.SlotAt(voxel));
            slots[i] = float.IsNaN(x + y + z) ? -1 : slot;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sort(float* at, int* slots)
    {
        for (int i = 0; i < count; i++)
            starts[slots[i] + 1] += slots[i] < 0 ? 0 : 1;
        for (int slot = 0; slot < Tiles.Count; slot++)
            starts[slot + 1] += starts[slot];
        int[] next = [.. starts];
        var (side, scale) = (Side, 1f / Spacing);
        int Node(float position, int corner, out float part) =>
            Grid.Split(MathF.Min((position - corner) * scale, side - 1.000001f), out part);
        for (int i = 0; i < count; i++)
        {
            if (slots[i] < 0)
                continue;
            Int3 corner = Tiles.Corners[slots[i]];
            int node = Node(at[i], corner.X, out float x) + side * Node(at[(nint)count + i], corner.Y, out float y)
                + side * side * Node(at[2 * (nint)count + i], corner.Z, out float z);
            sites[next[slots[i]]++] = new Site(i, node, x, y, z);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Deposit(float* values, int slot, float* nodes)
    {
        new Span<float>(nodes, Nodes).Clear();
        nint row = Side, layer = row * row;
        for (Site* site = sites + starts[slot], end = sites + starts[slot + 1]; site < end; site++)
        {
            Vector128<float> upper = site->Across() * values[site->Particle], lower = upper * (1 - site->X);
            upper *= site->X;
            float* node = nodes + site->Node;
            node[0] += lower[0];
            node[1] += upper[0];
            node[row] += lower[1];
            node[row + 1] += upper[1];
            node[layer] += lower[2];
            node[layer + 1] += upper[2];
            node[layer + row] += lower[3];
            node[layer + row + 1] += upper[3];
        }
    }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Collect(float* copies, int slot, float* sums)
    {
        if (starts[slot] == starts[slot + 1])
            return;
        float* nodes = stackalloc float[MostNodes];
        Merge(copies, slot, seams.Gather, nodes);
        nint row = Side, layer = row * row;
        for (Site* site = sites + starts[slot], end = sites + starts[slot + 1]; site < end; site++)
        {
            float* node = nodes + site->Node;
            Vector128<float> lower = Vector128.Create(node[0], node[row], node[layer], node[layer + row]);
            Vector128<float> upper = Vector128.Create(node[1], node[row + 1], node[layer + 1], node[layer + row + 1]);
            sums[site->Particle] = Vector128.Sum((lower + (upper - lower) * site->X) * site->Across());
        }
    }

    /// <summary>A tile's nodes, each as the sum of its copies in this tile and those round it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Merge(float* copies, int slot, (int Own, int Theirs)[][] shared, float* nodes)
    {
        int size = Nodes;
        new Span<float>(copies + (nint)slot * size, size).CopyTo(new Span<float>(nodes, size));
        ReadOnlySpan<int> neighbours = Tiles.Neighbours(slot);
        for (int i = 0; i < neighbours.Length; i++)
        {
            float* other = copies + (nint)neighbours[i] * size;
            foreach (var (own, theirs) in neighbours[i] < 0 ? [] : shared[i])
                nodes[own] += other[theirs];
        }
    }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Enlarge(float* copies, int slot, float* factors, float* voxels)
    {
        int side = Side;
        float* nodes = stackalloc float[MostNodes];
        Lanes* rows = stackalloc Lanes[9 * 9];
        Merge(copies, slot, seams.Splat, nodes);
        for (int row = 0; row < side * side; row++)
        {
            Lanes sum = Lanes.Zero;
            for (int x = 0; x < side; x++)
                sum += Vector256.LoadUnsafe(ref shares[8 * x]) * nodes[row * side + x];
            rows[row] = sum;
        }

        for (int run = 0; run < 64; run++)
        {
            var (row, y, z) = runs[run];
            Lanes* near = rows + row, far = near + side;
            Lanes sum = (near[0] * (1 - y) + near[1] * y) * (1 - z) + (far[0] * (1 - y) + far[1] * y) * z;
            (factors is null ? sum : sum * Vector256.Load(factors + 8 * run)).Store(voxels + 8 * run);
        }
    }

    /// <summary>The adjoint of <see cref="Enlarge"/>, before the copies are merged.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Reduce(float* voxels, float* factors, float* nodes)
    {
        int side = Side;
        Lanes* rows = stackalloc Lanes[9 * 9];
        for (int run = 0; run < 64; run++)
        {
            Lanes value = Vector256.Load(voxels + 8 * run);
            value *= factors is null ? Lanes.One : Vector256.Load(factors + 8 * run);
            var (row, y, z) = runs[run];
            Lanes* near = rows + row, far = near + side;
            near[0] += value * ((1 - y) * (1 - z));
            near[1] += value * (y * (1 - z));
            far[0] += value * ((1 - y) * z);
            far[1] += value * (y * z);
        }

        for (int row = 0; row < side * side; row++)
        {
            for (int x = 0; x < side; x++)
            {
                Lanes terms = Vector256.LoadUnsafe(ref shares[8 * x]) * rows[row];
                nodes[row * side + x] = Vector128.Sum(terms.GetLower() + terms.GetUpper());
            }
        }
    }

    private (int, float, float) Run(int run)
    {
        int Below(int voxel, out float part) => Grid.Split((float)voxel / Spacing, out part);
        return (Below(run % 8, out float y) + Side * Below(run / 8, out float z), y, z);
    }

    private (int, int)[] Seam(Int3 step, Int3 reader)
    {
        // Voxels that are nodes themselves never read the last one.
        Box own = new(default, new Int3(Side)), theirs = own.Shift(step * (Side - 1));
        Box both = own.Intersect(theirs).Intersect(new(reader * (Side - 1), new(Spacing == 1 ? Side - 1 : Side)));
        return [.. from z in Enumerable.Range(both.Min.Z, both.Size.Z)
                   from y in Enumerable.Range(both.Min.Y, both.Size.Y)
                   from x in Enumerable.Range(both.Min.X, both.Size.X)
                   select (own.IndexOf(x, y, z), theirs.IndexOf(x, y, z))];
    }

    /// <summary>A particle's index, the lowest node round it in its tile, and how far beyond that it lies.</summary>
    private readonly record struct Site(int Particle, int Node, float X, float Y, float Z)
    {
        /// <summary>The weights of the four rows of nodes round it.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector128<float> Across() =>
            (Vector128.Create(1f, 0, 1, 0) + Vector128.Create(-1f, 1, -1, 1) * Y)
            * (Vector128.Create(1f, 1, 0, 0) + Vector128.Create(-1f, -1, 1, 1) * Z);
    }
}
