using System.Runtime.CompilerServices;

namespace Lnst.Nodes.Operators.Fused;

/// <summary>A particle's index, its x, and how far its y and z lie above their whole parts.</summary>
internal readonly record struct Member(int Particle, float X, float Y, float Z);

/// <summary>
/// Particles sorted into pencils: the rows of voxels along x, in a box grown by the kernel's reach. Particles beyond
/// that reach no voxel, and are left out. The order is the same for any number of threads.
/// </summary>
internal sealed unsafe class Pencils : TensorValue
{
    /// <summary>
    /// A pencil is sorted by x modulo 4, so that one particle's stencil seldom overlaps the next one's in part.
    /// The processor cannot forward such a store to the following load, and waits for it.
    /// </summary>
    private const int Phases = 4;

    private const int MostParts = 4;
    private const int Far = 1 << 29;

    private readonly Points points;
    private readonly Int3 size;
    private readonly int* starts;
    private readonly (int Least, int Most)* extents;

    public Pencils(Points points, Int3 voxels, int reach)
    {
        this.points = points;
        Reach = reach;
        size = voxels + new Int3(2 * reach - 1);
        int count = size.Y * size.Z;
        using var scope = NewDisposeScope();
        Sorted = (Member*)Keep(empty(points.Count, 4)).Pointer<float>();
        starts = Keep(empty(count + 1, int32)).Pointer<int>();
        extents = ((int, int)*)Keep(empty([size.Z + 3, size.Y + 3, 2], int32)).Pointer<int>();

        // A counting sort. Each part counts its own particles, and then knows where they go.
        int parts = Math.Clamp(points.Count / count, 1, Math.Min(Team.Threads, MostParts));
        int* keys = empty(points.Count, int32).Pointer<int>();
        int* tallies = empty([parts, count * Phases], int32).Pointer<int>();
        int Bound(int part) => (int)((long)points.Count * part / parts);
        Team.For(parts, part => Count(Bound(part), Bound(part + 1), keys, tallies + (nint)part * count * Phases));
        Accumulate(tallies, parts, count);
        Team.For(parts, part => Place(Bound(part), Bound(part + 1), keys, tallies + (nint)part * count * Phases));
        Team.For(size.Z + 3, Measure);
        Spread();
    }

    public int Reach { get; }

    /// <summary>The particles, pencil after pencil.</summary>
    public Member* Sorted { get; }

    /// <summary>The part of <see cref="Sorted"/> whose coordinates round down to y and z.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int Start, int End) Members(int y, int z)
    {
        if (!Grid.Fits(y + Reach, 1, size.Y) || !Grid.Fits(z + Reach, 1, size.Z))
            return default;
        int* pencil = starts + (z + Reach) * size.Y + y + Reach;
        return (pencil[0], pencil[1]);
    }

    /// <summary>The least and greatest rounded-down x in the 4 x 4 pencils that end at y and z.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int Least, int Most) Extent(int y, int z) =>
        Grid.Fits(y + Reach, 1, size.Y + 3) && Grid.Fits(z + Reach, 1, size.Z + 3)
            ? extents[(z + Reach) * (size.Y + 3) + y + Reach]
            : (Far, -Far);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Count(int start, int end, int* keys, int* tally)
    {
        var (at, reach, (width, height, depth)) = (points, Reach, size);
        new Span<int>(tally, height * depth * Phases).Clear();
        for (int i = start; i < end; i++)
        {
            int x = Grid.Split(at.X(i), out float fx) + reach;
            int y = Grid.Split(at.Y(i), out float fy) + reach;
            int z = Grid.Split(at.Z(i), out float fz) + reach;

            // What NaN converts to depends on the processor.
            bool inside = Grid.Fits(x, 1, width) && Grid.Fits(y, 1, height) && Grid.Fits(z, 1, depth)
                && !float.IsNaN(fx + fy + fz);
            keys[i] = inside ? (z * height + y) * Phases + (x & Phases - 1) : -1;
            if (inside)
                tally[keys[i]]++;
        }
    }

    /// <summary>Turns the parts' counts into the places of their first particles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Accumulate(int* tallies, int parts, int count)
    {
        int total = 0;
        for (int key = 0; key < count * Phases; key++)
        {
            if (key % Phases == 0)
                starts[key / Phases] = total;
            for (int part = 0; part < parts; part++)
            {
                int* tally = tallies + (nint)part * count * Phases + key;
                (*tally, total) = (total, total + *tally);
            }
        }

        starts[count] = total;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Place(int start, int end, int* keys, int* next)
    {
        Points at = points;
        Member* sorted = Sorted;
        for (int i = start; i < end; i++)
        {
            Grid.Split(at.Y(i), out float y);
            Grid.Split(at.Z(i), out float z);
            if (keys[i] >= 0)
                sorted[next[keys[i]]++] = new Member(i, at.X(i), y, z);
        }
    }

    /// <summary>The extents of a layer's pencils, each with those of the three before it in y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Measure(int z)
    {
        Member* sorted = Sorted;
        var layer = new Span<(int Least, int Most)>(extents + z * (size.Y + 3), size.Y + 3);
        layer.Fill((Far, -Far));
        for (int y = 0; y < size.Y && z < size.Z; y++)
        {
            var (start, end) = (starts[z * size.Y + y], starts[z * size.Y + y + 1]);
            float least = Far, most = -Far;
            for (int i = start; i < end; i++)
                (least, most) = (float.MinNative(least, sorted[i].X), float.MaxNative(most, sorted[i].X));
            for (int next = y; next < y + 4 && start < end; next++)
                Widen(ref layer[next], (Grid.Split(least, out _), Grid.Split(most, out _)));
        }
    }

    /// <summary>Gives each extent those of the three before it in z.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Spread()
    {
        int layer = size.Y + 3;
        for (int at = layer * (size.Z + 3) - 1; at >= layer; at--)
        {
            for (int before = at - layer; before >= Math.Max(0, at - 3 * layer); before -= layer)
                Widen(ref extents[at], extents[before]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Widen(ref (int Least, int Most) extent, (int Least, int Most) other) =>
        extent = (Math.Min(extent.Least, other.Least), Math.Max(extent.Most, other.Most));
}
