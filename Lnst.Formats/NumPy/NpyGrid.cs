using System.Runtime.InteropServices;

namespace Lnst.Formats;

/// <summary>A NumPy array as a grid: [z,y,x] or [y,x], with an optional last axis of 1 to 3 components.</summary>
internal sealed class NpyGrid(NpyArray array, int components) : DenseGrid(array.Path, array.Name, components)
{
    public override IReadOnlyList<int> Shape => array.Shape;

    /// <summary>A file's grids. Refuses a density with more axes than a grid, such as a stack of frames.</summary>
    public static List<StoredGrid> In(string path) => InvalidFileException.Guard<List<StoredGrid>>(path, () =>
    {
        List<NpyArray> arrays = NpyArray.WithText(path);
        if (PhiFlowGrid.From(arrays) is { } named)
            return [named];
        arrays.RemoveAll(array => array.IsText);
        List<StoredGrid> grids = [.. arrays.Select(From).OfType<NpyGrid>()];
        bool IsDensity(NpyArray array) =>
            DensityNames.Contains(array.Name) || array.Name == "x" || !grids.Exists(grid => grid.Components == 1);
        return arrays.Find(array => array.Shape.Length > 3 && From(array) is null && IsDensity(array)) is { } stack
            ? throw new InvalidDataException(
                $"its array has the shape {stack.ShapeText}, which is not one grid. Save a file for each frame, "
                + "shaped [z,y,x], or [z,y,x,3] for velocity.")
            : grids;
    });

    /// <summary>Null for an array of another shape, such as a scalar or a list of points.</summary>
    public static NpyGrid? From(NpyArray array)
    {
        (int Z, int Y, int X, int Components) layout = array.Shape switch
        {
            [var y, > 3 and var x] => (1, y, x, 1),
            [var y, var x, <= 3 and var c] => (1, y, x, c),
            [var z, var y, var x] => (z, y, x, 1),
            [var z, var y, var x, <= 3 and var c] => (z, y, x, c),
            [1, var z, var y, var x] => (z, y, x, 1),
            [1, var z, var y, var x, <= 3 and var c] => (z, y, x, c),
            _ => default,
        };
        var size = new Int3(layout.X, layout.Y, layout.Z);
        return array.Count == 0 || layout.Components == 0 || !size.IsWithin(Int3.Limit)
            ? null
            : new NpyGrid(array, layout.Components) { Resolution = size, IsStaggered = true };
    }

    protected override void ReadSlices(SliceVisitor visit)
    {
        int length = Bounds.Size.X * Bounds.Size.Y * Components;
        if (array.FortranOrder)
        {
            float[] all = array.ReadAll().AsFloats();
            for (int z = 0; z < Bounds.Size.Z; z++)
                visit(z, all.AsSpan(z * length, length));
        }
        else if (array is { Type: ScalarType.Float, BigEndian: false })
        {
            array.ReadChunks(length, (z, bytes) => visit(z, MemoryMarshal.Cast<byte, float>(bytes)));
        }
        else
        {
            float[]? slice = null;
            array.ReadChunks(length, (z, bytes) =>
            {
                array.Type.Convert(bytes, (slice ??= new float[length]).AsSpan(), array.BigEndian);
                visit(z, slice);
            });
        }
    }
}
