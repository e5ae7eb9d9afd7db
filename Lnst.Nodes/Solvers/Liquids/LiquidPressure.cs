using System.Numerics;

namespace Lnst.Nodes.Solvers.Liquids;

/// <summary>
/// Poisson's equation on the voxels that hold liquid, with zero pressure in the air and no flow through the walls,
/// by conjugate gradients with a modified incomplete Cholesky preconditioner.
/// </summary>
internal sealed class LiquidPressure(StaggeredGrid grid)
{
    private const int MostIterations = 400;
    private const float Modification = 0.97f;

    private readonly bool[] wet = new bool[grid.Count];
    private readonly float[] diagonal = new float[grid.Count];
    private readonly float[] inversePivot = new float[grid.Count];
    private readonly float[] pressure = new float[grid.Count];
    private readonly float[] residual = new float[grid.Count];
    private readonly float[] direction = new float[grid.Count];
    private readonly float[] product = new float[grid.Count];
    private int[] cells = [];

    /// <summary>Finds the voxels that hold liquid, and factorises their matrix.</summary>
    public void Mark(Vector3[] positions)
    {
        Array.Clear(wet);
        Array.Clear(inversePivot);
        foreach (Vector3 position in positions)
            wet[grid.CellOf(position)] = true;
        cells = [.. Enumerable.Range(0, grid.Count).Where(cell => wet[cell])];
        foreach (int cell in cells)
        {
            float open = 0;
            float taken = 0;
            foreach (int stride in grid.Strides)
            {
                open += (grid.Wall[cell - stride] ? 0 : 1) + (grid.Wall[cell + stride] ? 0 : 1);
                if (wet[cell - stride])
                    taken += inversePivot[cell - stride] * (1 + Modification * (WetAbove(cell - stride) - 1));
            }

            diagonal[cell] = open;
            inversePivot[cell] = 1 / (open - taken < open / 4 ? open : open - taken);
        }
    }

    public bool TouchesAir(int cell)
    {
        foreach (int stride in grid.Strides)
        {
            if (IsAir(cell - stride) || IsAir(cell + stride))
                return true;
        }

        return false;
    }

    /// <summary>Subtracts a gradient from a field, so that its divergence in each wet voxel is as wanted.</summary>
    public void Project(float[][] field, Func<int, float> wanted, float tolerance)
    {
        ReadOnlySpan<int> strides = grid.Strides;
        for (int axis = 0; axis < strides.Length; axis++)
        {
            for (int cell = strides[axis]; cell < grid.Count; cell++)
            {
                if (grid.Wall[cell] || grid.Wall[cell - strides[axis]])
                    field[axis][cell] = 0;
            }
        }

        foreach (int cell in cells)
        {
            residual[cell] = wanted(cell);
            for (int axis = 0; axis < strides.Length; axis++)
                residual[cell] -= field[axis][cell + strides[axis]] - field[axis][cell];
        }

        Solve(tolerance);
        foreach (int cell in cells)
        {
            for (int axis = 0; axis < strides.Length; axis++)
            {
                field[axis][cell] -= grid.Wall[cell - strides[axis]] ? 0 : pressure[cell];
                field[axis][cell + strides[axis]] += grid.Wall[cell + strides[axis]] ? 0 : pressure[cell];
            }
        }
    }

    private bool IsAir(int cell) => !wet[cell] && !grid.Wall[cell];

    private int WetAbove(int cell)
    {
        int count = 0;
        foreach (int stride in grid.Strides)
            count += wet[cell + stride] ? 1 : 0;
        return count;
    }

    /// <summary>The vectors are zero outside the liquid, so the stencils need not ask what a neighbour is.</summary>
    private void Solve(float tolerance)
    {
        Array.Clear(pressure);
        Array.Clear(direction);
        Array.Clear(product);
        double previous = double.PositiveInfinity;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            double agreement = Precondition();
            if (agreement <= (double)tolerance * tolerance * cells.Length)
                return;
            float kept = (float)(agreement / previous);
            foreach (int cell in cells)
                direction[cell] = product[cell] + kept * direction[cell];
            float step = (float)(agreement / Multiply());
            foreach (int cell in cells)
            {
                pressure[cell] += step * direction[cell];
                residual[cell] -= step * product[cell];
            }

            previous = agreement;
        }
    }

    /// <summary>product = A direction. Returns direction . product.</summary>
    private double Multiply()
    {
        ReadOnlySpan<int> strides = grid.Strides;
        double dot = 0;
        foreach (int cell in cells)
        {
            float sum = diagonal[cell] * direction[cell];
            foreach (int stride in strides)
                sum -= direction[cell - stride] + direction[cell + stride];
            product[cell] = sum;
            dot += sum * direction[cell];
        }

        return dot;
    }

    /// <summary>product = M^-1 residual, with M = (P + L) P^-1 (P + L^T). Returns residual . product.</summary>
    private double Precondition()
    {
        var (row, layer) = (grid.Strides[1], grid.Axes == 3 ? grid.Strides[2] : 0);
        foreach (int cell in cells)
        {
            float below = residual[cell] + product[cell - row] + (layer == 0 ? 0 : product[cell - layer]);
            product[cell] = (below + product[cell - 1]) * inversePivot[cell];
        }

        double dot = 0;
        for (int i = cells.Length - 1; i >= 0; i--)
        {
            int cell = cells[i];
            float above = product[cell + row] + (layer == 0 ? 0 : product[cell + layer]);
            product[cell] += (above + product[cell + 1]) * inversePivot[cell];
            dot += product[cell] * residual[cell];
        }

        return dot;
    }
}
