namespace Lnst.Formats;

/// <summary>A balanced k-d tree for the few nearest points. Unlike a grid, it does not mind splashes.</summary>
internal sealed class KdTree
{
    private const int LeafSize = 12;

    private readonly float[] points;
    private readonly int dimensions;
    private readonly int[] order;
    private readonly byte[] axes;

    /// <summary>Takes over the interleaved coordinates, and reorders them.</summary>
    public KdTree(float[] points, int dimensions)
    {
        (this.points, this.dimensions) = (points, dimensions);
        order = [.. Enumerable.Range(0, points.Length / dimensions)];
        axes = new byte[order.Length];
        Build(0, order.Length);
    }

    /// <summary>The points' indices, with neighbours in space mostly next to each other.</summary>
    public IReadOnlyList<int> Order => order;

    /// <summary>Finds points within a radius, nearest first. Places left over get index -1.</summary>
    public void Find(ReadOnlySpan<float> query, float radius, Span<Neighbour> nearest)
    {
        nearest.Fill(new Neighbour(-1, radius * radius));
        Search(0, order.Length, query, nearest);
    }

    private void Build(int start, int end)
    {
        if (end - start <= LeafSize)
            return;
        int middle = (start + end) >>> 1, axis = WidestAxis(start, end);
        Partition(start, end - 1, middle, axis);
        axes[middle] = (byte)axis;
        Build(start, middle);
        Build(middle + 1, end);
    }

    private int WidestAxis(int start, int end)
    {
        int widest = 0, step = Math.Max(1, (end - start) / 32);
        float width = -1;
        for (int axis = 0; axis < dimensions; axis++)
        {
            float low = float.MaxValue, high = float.MinValue;
            for (int i = start; i < end; i += step)
                (low, high) = (float.MinNative(low, At(i, axis)), float.MaxNative(high, At(i, axis)));
            if (high - low > width)
                (widest, width) = (axis, high - low);
        }
        return widest;
    }

    /// <summary>Hoare's selection, which stays linear when many points are equal.</summary>
    private void Partition(int low, int high, int middle, int axis)
    {
        while (low < high)
        {
            // A scattered pivot, because particle files come sorted in ways that defeat a fixed one.
            float pivot = At(low + (int)((uint)(low ^ high << 7) * 2654435761u % (uint)(high - low + 1)), axis);
            int i = low, j = high;
            while (i <= j)
            {
                while (At(i, axis) < pivot)
                    i++;
                while (At(j, axis) > pivot)
                    j--;
                if (i <= j)
                    Swap(i++, j--);
            }
            (low, high) = (j < middle ? i : low, middle < i ? j : high);
        }
    }

    private float At(int point, int axis) => points[point * dimensions + axis];

    private void Swap(int a, int b)
    {
        (order[a], order[b]) = (order[b], order[a]);
        for (int axis = 0, i = a * dimensions, j = b * dimensions; axis < dimensions; axis++, i++, j++)
            (points[i], points[j]) = (points[j], points[i]);
    }

    private void Search(int start, int end, ReadOnlySpan<float> query, Span<Neighbour> nearest)
    {
        while (end - start > LeafSize)
        {
            int middle = (start + end) >>> 1;
            float offset = query[axes[middle]] - At(middle, axes[middle]);
            Search(offset < 0 ? start : middle + 1, offset < 0 ? middle : end, query, nearest);
            if (!(offset * offset < nearest[^1].DistanceSquared))
                return;
            Consider(middle, query, nearest);
            (start, end) = offset < 0 ? (middle + 1, end) : (start, middle);
        }
        for (int point = start; point < end; point++)
            Consider(point, query, nearest);
    }

    private void Consider(int point, ReadOnlySpan<float> query, Span<Neighbour> nearest)
    {
        ReadOnlySpan<float> other = points.AsSpan(point * dimensions, query.Length);
        float distance = 0;
        for (int axis = 0; axis < query.Length; axis++)
            distance += (query[axis] - other[axis]) * (query[axis] - other[axis]);
        int place = nearest.Length - 1;
        if (!(distance < nearest[place].DistanceSquared))
            return;
        for (; place > 0 && distance < nearest[place - 1].DistanceSquared; place--)
            nearest[place] = nearest[place - 1];
        nearest[place] = new Neighbour(order[point], distance);
    }

    public readonly record struct Neighbour(int Index, float DistanceSquared);
}
