using System.Numerics;

namespace Lnst.Nodes.Solvers.Liquids;

/// <summary>Pushes apart particles that are nearer than a spacing, which evens out what a grid cannot see.</summary>
internal sealed class Separation
{
    private const float Stiffness = 0.4f;

    private readonly float spacing;
    private readonly StaggeredGrid bins;
    private readonly int[] starts;
    private readonly int[] order;
    private readonly Vector3[] sorted;

    /// <summary>The rows of bins that follow a bin's own, so that each pair is met once.</summary>
    private readonly int[] laterRows;

    public Separation(Vector3 tank, float spacing, int count)
    {
        this.spacing = spacing;
        Vector3 size = Vector3.Round(tank / spacing);
        bins = new StaggeredGrid((int)size.X, (int)size.Y, (int)size.Z);
        starts = new int[bins.Count + 1];
        order = new int[count];
        sorted = new Vector3[count];
        var (row, layer) = (bins.Strides[1], bins.Strides[^1]);
        laterRows = bins.Axes == 2 ? [row] : [row, layer - row, layer, layer + row];
    }

    /// <summary>Positions must lie inside the tank, and may end a little outside it.</summary>
    public void Relax(Vector3[] positions)
    {
        Sort(positions);
        for (int i = 0; i < sorted.Length; i++)
        {
            int bin = bins.CellOf(positions[order[i]] / spacing);
            Repel(i, i + 1, starts[bin + 2]);
            foreach (int row in laterRows)
                Repel(i, starts[bin + row - 1], starts[bin + row + 2]);
        }

        for (int i = 0; i < sorted.Length; i++)
            positions[order[i]] = sorted[i];
    }

    private void Sort(Vector3[] positions)
    {
        Array.Clear(starts);
        foreach (Vector3 position in positions)
            starts[bins.CellOf(position / spacing)]++;
        for (int bin = 1; bin < starts.Length; bin++)
            starts[bin] += starts[bin - 1];
        for (int particle = 0; particle < positions.Length; particle++)
        {
            int slot = --starts[bins.CellOf(positions[particle] / spacing)];
            order[slot] = particle;
            sorted[slot] = positions[particle];
        }
    }

    private void Repel(int i, int first, int end)
    {
        Vector3 own = sorted[i];
        for (int j = first; j < end; j++)
        {
            Vector3 apart = own - sorted[j];
            float square = apart.LengthSquared();
            if (square >= spacing * spacing)
                continue;

            // The walls can clamp two particles to one point, where any direction will do.
            Vector3 push = square < 1e-12f
                ? new Vector3(0.1f * spacing, 0.1f * spacing, 0)
                : apart * (Stiffness * (spacing / MathF.Sqrt(square) - 1));
            own += push;
            sorted[j] -= push;
        }

        sorted[i] = own;
    }
}
