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
    private int[] voxels = [];

    /// <summary>Finds the voxels that hold liquid, and factorises their matrix.</summary>
    public void Mark(Vector3[] positions)
    {
        Array.Clear(wet);
        Array.Clear(inversePivot);
        foreach (Vector3 position in positions)
            wet[grid.VoxelOf(position)] = true;
        voxels = [.. Enumerable.Range(0, grid.Count).Where(voxel => wet[voxel])];
        foreach (int voxel in voxels)
        {
            float open = 0;
            float taken = 0;
            foreach (int stride in grid.Strides)
            {
                open += (grid.Wall[voxel - stride] ? 0 : 1) + (grid.Wall[voxel + stride] ? 0 : 1);
                if (wet[voxel - stride])
                    taken += inversePivot[voxel - stride] * (1 + Modification * (WetAbove(voxel - stride) - 1));
            }

            diagonal[voxel] = open;
            inversePivot[voxel] = 1 / (open - taken < open / 4 ? open : open - taken);
        }
    }

    public bool TouchesAir(int voxel)
    {
        foreach (int stride in grid.Strides)
        {
            if (IsAir(voxel - stride) || IsAir(voxel + stride))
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
            for (int voxel = strides[axis]; voxel < grid.Count; voxel++)
            {
                if (grid.Wall[voxel] || grid.Wall[voxel - strides[axis]])
                    field[axis][voxel] = 0;
            }
        }

        foreach (int voxel in voxels)
        {
            residual[voxel] = wanted(voxel);
            for (int axis = 0; axis < strides.Length; axis++)
                residual[voxel] -= field[axis][voxel + strides[axis]] - field[axis][voxel];
        }

        Solve(tolerance);
        foreach (int voxel in voxels)
        {
            for (int axis = 0; axis < strides.Length; axis++)
            {
                field[axis][voxel] -= grid.Wall[voxel - strides[axis]] ? 0 : pressure[voxel];
                field[axis][voxel + strides[axis]] += grid.Wall[voxel + strides[axis]] ? 0 : pressure[voxel];
            }
        }
    }

    private bool IsAir(int voxel) => !wet[voxel] && !grid.Wall[voxel];

    private int WetAbove(int voxel)
    {
        int count = 0;
        foreach (int stride in grid.Strides)
            count += wet[voxel + stride] ? 1 : 0;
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
            if (agreement <= (double)tolerance * tolerance * voxels.Length)
                return;
            float kept = (float)(agreement / previous);
            foreach (int voxel in voxels)
                direction[voxel] = product[voxel] + kept * direction[voxel];
            float step = (float)(agreement / Multiply());
            foreach (int voxel in voxels)
            {
                pressure[voxel] += step * direction[voxel];
                residual[voxel] -= step * product[voxel];
            }

            previous = agreement;
        }
    }

    /// <summary>product = A direction. Returns direction . product.</summary>
    private double Multiply()
    {
        ReadOnlySpan<int> strides = grid.Strides;
        double dot = 0;
        foreach (int voxel in voxels)
        {
            float sum = diagonal[voxel] * direction[voxel];
            foreach (int stride in strides)
                sum -= direction[voxel - stride] + direction[voxel + stride];
            product[voxel] = sum;
            dot += sum * direction[voxel];
        }

        return dot;
    }

    /// <summary>product = M^-1 residual, with M = (P + L) P^-1 (P + L^T). Returns residual . product.</summary>
    private double Precondition()
    {
        var (row, layer) = (grid.Strides[1], grid.Axes == 3 ? grid.Strides[2] : 0);
        foreach (int voxel in voxels)
        {
            float below = residual[voxel] + product[voxel - row] + (layer == 0 ? 0 : product[voxel - layer]);
            product[voxel] = (below + product[voxel - 1]) * inversePivot[voxel];
        }

        double dot = 0;
        for (int i = voxels.Length - 1; i >= 0; i--)
        {
            int voxel = voxels[i];
            float above = product[voxel + row] + (layer == 0 ? 0 : product[voxel + layer]);
            product[voxel] += (above + product[voxel + 1]) * inversePivot[voxel];
            dot += product[voxel] * residual[voxel];
        }

        return dot;
    }
}
