using System.Runtime.CompilerServices;

namespace Lnst.Nodes.Operators.Fused;

/// <summary>Which particles lie in which voxel, by counting.</summary>
internal static unsafe class VoxelBinning
{
    /// <summary>See <see cref="TensorOperators.Centres(Box, Tensor)"/>.</summary>
    public static Tensor Centres(Box box, Tensor flat)
    {
        int count = checked((int)flat.shape[0]);
        Tensor result = empty(3, count);
        long* cells = flat.contiguous().Pointer<long>();
        float* centres = result.Pointer<float>();
        Team.Ranges(count, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (start, end) =>
        {
            for (int i = start; i < end; i++)
            {
                var (row, x) = Math.DivRem((int)cells[i], box.Size.X);
                var (z, y) = Math.DivRem(row, box.Size.Y);
                centres[i] = x + (box.Min.X + 0.5f);
                centres[(nint)count + i] = y + (box.Min.Y + 0.5f);
                centres[2 * (nint)count + i] = z + (box.Min.Z + 0.5f);
            }
        });
        return result;
    }

    /// <summary>See <see cref="TensorOperators.SortIntoVoxels(Tensor, Box, Tensor, float)"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (Tensor Order, Tensor Spare) SortIntoVoxels(
        Tensor positions, Box box, Tensor density, float threshold)
    {
        var (count, (width, height, depth)) = ((nint)positions.shape[1], box.Size);
        float* at = positions.contiguous().Pointer<float>(), amounts = density.contiguous().Pointer<float>();
        int* tallies = zeros(box.Count, int32).Pointer<int>();

        // A place is twice the voxel, plus 1 for its second particle.
        long* places = empty(count, int64).Pointer<long>();
        for (nint i = 0; i < count; i++)
        {
            int x = Grid.Split(at[i] - box.Min.X, out float fx);
            int y = Grid.Split(at[count + i] - box.Min.Y, out float fy);
            int z = Grid.Split(at[2 * count + i] - box.Min.Z, out float fz);
            nint cell = ((nint)z * height + y) * width + x;
            bool stays = Grid.Fits(x, 1, width) && Grid.Fits(y, 1, height) && Grid.Fits(z, 1, depth)
                && !float.IsNaN(fx + fy + fz) && amounts[cell] > threshold / 2 && tallies[cell] < 2;
            places[i] = stays ? 2 * cell + tallies[cell]++ : -1;
        }

        int total = 0;
        for (int* tally = tallies, end = tallies + box.Count; tally < end; tally++)
            (*tally, total) = (total, total + *tally);

        var (order, spare) = (empty(total, int64), empty(total, ScalarType.Bool));
        long* particles = order.Pointer<long>();
        bool* spares = spare.Pointer<bool>();
        for (nint i = 0; i < count; i++)
        {
            if (places[i] < 0)
                continue;
            var (cell, rank) = (places[i] >> 1, places[i] & 1);
            particles[tallies[cell] + rank] = i;
            spares[tallies[cell] + rank] = rank > 0 | amounts[cell] <= threshold;
        }

        return (order, spare);
    }
}
