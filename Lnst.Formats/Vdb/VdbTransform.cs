namespace Lnst.Formats;

/// <summary>OpenVDB's maps from index to world.</summary>
internal static class VdbTransform
{
    /// <summary>Null for a frustum, which no matrix describes.</summary>
    public static Affine? Read(ByteReader reader)
    {
        string type = reader.VdbString();
        if (type != "NonlinearFrustumMap")
            return ReadLinear(reader, type);
        reader.Skip(8 * sizeof(double));
        ReadLinear(reader, reader.VdbString());
        return null;
    }

    public static void Write(BinaryWriter writer, Affine map)
    {
        void Put(Double3 v, params ReadOnlySpan<double> more)
        {
            foreach (double value in (ReadOnlySpan<double>)[v.X, v.Y, v.Z, .. more])
                writer.Write(value);
        }

        if (!map.IsAxisAligned)
        {
            writer.WriteVdbString("AffineMap");
            Put(map.X, 0);
            Put(map.Y, 0);
            Put(map.Z, 0);
            Put(map.Origin, 1);
            return;
        }

        // Many of OpenVDB's tools insist on the uniform map, so differences of a float's rounding are dropped.
        Double3 size = map.VoxelSize;
        bool uniform = (size - new Double3(size.X)).Length < 3e-7 * size.X;
        size = uniform ? new Double3(size.X) : size;
        Double3 inverse = new Double3(1) / size;
        writer.WriteVdbString(uniform ? "UniformScaleTranslateMap" : "ScaleTranslateMap");
        foreach (Double3 vector in (ReadOnlySpan<Double3>)[map.Origin, size, size, inverse, inverse / size])
            Put(vector);
        Put(inverse * 0.5);
    }

    private static Affine ReadLinear(ByteReader reader, string type)
    {
        Affine map = type switch
        {
            "AffineMap" or "UnitaryMap" => new Affine(Row(reader), Row(reader), Row(reader), Row(reader)),
            "TranslationMap" => Affine.Translation(reader.Double3()),
            "ScaleMap" or "UniformScaleMap" => ReadScale(reader, default),
            "ScaleTranslateMap" or "UniformScaleTranslateMap" => ReadScale(reader, reader.Double3()),
            _ => throw new InvalidDataException("it is damaged: a grid's transform is of no known type."),
        };
        return map.IsInvertible ? map : throw new InvalidDataException("it is damaged: a grid's voxels have no size.");
    }

    private static Affine ReadScale(ByteReader reader, Double3 origin)
    {
        Double3 scale = reader.Double3();

        // Four more vectors follow, all derived from the scale.
        reader.Skip(12 * sizeof(double));
        return Affine.Scale(scale) with { Origin = origin };
    }

    private static Double3 Row(ByteReader reader)
    {
        Double3 row = reader.Double3();
        reader.Skip(sizeof(double));
        return row;
    }
}
