namespace Lnst.Formats;

/// <summary>How a grid's tree is stored.</summary>
/// <param name="TreeType">Such as Tree_float_5_4_3.</param>
/// <param name="Half">Whether reals are stored in 16 bits.</param>
/// <param name="Compression">A sum of <see cref="Zip"/>, <see cref="ActiveMask"/> and <see cref="Blosc"/>.</param>
internal sealed record VdbEncoding(string TreeType, bool Half, int Compression)
{
    public const int Zip = 1;
    public const int ActiveMask = 2;
    public const int Blosc = 4;
    public const string HalfSuffix = "_HalfFloat";

    public string ValueType { get; } = TreeType.Split('_') is ["Tree", var type, "5", "4", "3"] ? type : TreeType;

    /// <summary>Zero components mean a type that can be copied but not read.</summary>
    public (ScalarType Scalar, int Components) Value => ValueType switch
    {
        "float" => (ScalarType.Float, 1),
        "double" => (ScalarType.Double, 1),
        "half" => (ScalarType.Half, 1),
        "int32" => (ScalarType.Int32, 1),
        "int64" => (ScalarType.Int64, 1),
        "uint32" or "ptdataidx32" => (ScalarType.UInt32, 1),
        "bool" or "mask" => (ScalarType.UInt8, 1),
        "vec2s" => (ScalarType.Float, 2),
        "vec2d" => (ScalarType.Double, 2),
        "vec3s" => (ScalarType.Float, 3),
        "vec3d" => (ScalarType.Double, 3),
        "vec3i" => (ScalarType.Int32, 3),
        _ => default,
    };
}
