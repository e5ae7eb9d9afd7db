namespace Lnst.Formats;

/// <summary>
/// A field that PhiFlow saved: the array "data" with its axes named in "dim_names", and its bounds in "lower" and
/// "upper". Vectors are in world units, with their components in the order of the array's axes.
/// </summary>
/// <param name="data">The values.</param>
/// <param name="strides">How far apart in the array neighbours along x, y and z are.</param>
/// <param name="offsets">Where a voxel's components are, from its first.</param>
internal sealed class PhiFlowGrid(NpyArray data, Int3 strides, int[] offsets)
    : DenseGrid(data.Path, data.Name, offsets.Length)
{
    /// <summary>As the values are handed out, since results are written in that order.</summary>
    public override IReadOnlyList<int> Shape => Bounds.Size is { Z: 1 } flat
        ? [flat.Y, flat.X]
        : [Bounds.Size.Z, Bounds.Size.Y, Bounds.Size.X];

    public override bool InWorldUnits => true;

    /// <summary>Null for an archive that is not PhiFlow's.</summary>
    public static PhiFlowGrid? From(List<NpyArray> arrays)
    {
        NpyArray? Find(string name, bool text) => arrays.Find(array => array.Name == name && array.IsText == text);
        if (Find("data", text: false) is not { } data || Find("dim_names", text: true)?.ReadText() is not { } names)
            return null;

        // The array's dimensions along x, y and z, and the place of each among the spatial ones.
        List<int> stored = [.. Enumerable.Range(0, names.Length).Where(dim => names[dim] is "x" or "y" or "z")];
        int[] dims = [.. stored.OrderBy(dim => names[dim], StringComparer.Ordinal)];
        int[] places = Array.ConvertAll(dims, stored.IndexOf);
        int vector = Array.FindIndex(names, name => name is "vector" or "~vector");
        bool Fits(int size, int dim) => dim == vector ? size == dims.Length : dims.Contains(dim) ? size > 0 : size == 1;
        if (names.Length != data.Shape.Length || dims.Length is not (2 or 3) || data.Shape.Select(Fits).Contains(false))
        {
            throw new InvalidDataException(
                $"its array has the shape {data.ShapeText} along {TextScanner.Printable(string.Join(", ", names))}. "
                + "Save one field on the axes x, y and perhaps z, in a file for each frame.");
        }

        int Stride(int dim) => data.Shape[(dim + 1)..].Aggregate(1, (product, size) => checked(product * size));
        Int3 Along(Func<int, int> value, int flat) =>
            new(value(dims[0]), value(dims[1]), dims.Length == 3 ? value(dims[2]) : flat);
        bool staggered = Find("field_type", text: true)?.ReadText() is ["StaggeredGrid"];
        int[] offsets = vector < 0 ? [0] : [.. places.Select(place => place * Stride(vector))];

        // A staggered grid has one more face than voxels along each axis.
        Int3 voxels = Along(dim => data.Shape[dim] - (staggered ? 1 : 0), flat: 1);
        string[]? corner = Find("bounds_item_names", text: true)?.ReadText();
        int[] items = corner is null ? places : [.. dims.Select(dim => Array.IndexOf(corner, names[dim]))];
        return new PhiFlowGrid(data, Along(Stride, flat: 0), offsets)
        {
            Resolution = Along(dim => data.Shape[dim], flat: 1),
            IsStaggered = staggered,
            Transform = Place(Corner(Find("lower", false), items), Corner(Find("upper", false), items), voxels),
        };
    }

    protected override void ReadSlices(SliceVisitor visit)
    {
        float[] all = data.ReadAll().AsFloats();
        var (width, height, depth) = Bounds.Size;
        float[] slice = new float[width * height * Components];
        for (int z = 0; z < depth; z++)
        {
            for (int y = 0, at = 0; y < height; y++)
            {
                for (int x = 0; x < width; x++)
                {
                    foreach (int offset in offsets)
                        slice[at++] = all[x * strides.X + y * strides.Y + z * strides.Z + offset];
                }
            }
            visit(z, slice);
        }
    }

    /// <summary>One number stands for all axes.</summary>
    private static Double3? Corner(NpyArray? array, int[] items)
    {
        if (array?.ReadAll().AsFloats() is not [_, ..] values)
            return null;
        float At(int axis) => values[Math.Clamp(items[Math.Min(axis, items.Length - 1)], 0, values.Length - 1)];
        return new Double3(At(0), At(1), At(2));
    }

    private static Affine? Place(Double3? lower, Double3? upper, Int3 voxels)
    {
        if (lower is not { } low || upper is not { } high)
            return null;
        Double3 size = (high - low) / voxels, first = low + size * 0.5;
        Affine map = voxels.Z == 1
            ? Affine.Scale(size with { Z = size.X }) with { Origin = first with { Z = 0 } }
            : Affine.Scale(size) with { Origin = first };
        return map.IsInvertible ? map : throw new InvalidDataException("it is damaged: its bounds enclose no voxels.");
    }
}
