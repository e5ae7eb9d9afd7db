using System.Runtime.CompilerServices;

namespace Lnst.Formats;

/// <summary>Decodes the values of one node after another, reusing its buffers.</summary>
internal sealed class VdbValueReader(ByteReader reader, VdbEncoding encoding)
{
    private readonly ScalarType scalar = encoding.Value.Scalar;
    private readonly int components = encoding.Value.Components;
    private byte[] bytes = [];
    private float[] stored = [];

    /// <summary>What a node stores about its inactive slots.</summary>
    private enum Inactive
    {
        Background,
        MinusBackground,
        OneValue,
        MaskOfBothBackgrounds,
        MaskAndOneValue,
        MaskAndTwoValues,
        AllStored,
    }

    public float[] Background { get; set; } = [];

    /// <summary>A lone value, which has full precision even in a half grid.</summary>
    public float[] ReadOne()
    {
        float[] value = new float[components];
        scalar.Convert(reader.Take(components * scalar.Size()), value.AsSpan());
        return value;
    }

    /// <summary>Reads a value for every slot, components interleaved. An empty target skips them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(NodeMask active, Span<float> target)
    {
        var kind = (Inactive)reader.Byte();
        if (kind > Inactive.AllStored)
            throw new InvalidDataException("it is damaged: a node of a grid has an unknown layout.");
        float[] unselected = kind switch
        {
            Inactive.OneValue or Inactive.MaskAndOneValue or Inactive.MaskAndTwoValues => ReadOne(),
            Inactive.MinusBackground or Inactive.MaskOfBothBackgrounds => Array.ConvertAll(Background, v => -v),
            _ => Background,
        };
        float[] selected = kind == Inactive.MaskAndTwoValues ? ReadOne() : Background;
        NodeMask? selection = kind is >= Inactive.MaskOfBothBackgrounds and <= Inactive.MaskAndTwoValues
            ? NodeMask.Read(reader, active.Slots)
            : null;

        bool onlyActive = (encoding.Compression & VdbEncoding.ActiveMask) != 0 && kind != Inactive.AllStored;
        int count = (onlyActive ? active.Count : active.Slots) * components;
        if (target.IsEmpty || count == target.Length)
        {
            ReadBlock(count, target);
            return;
        }
        if (stored.Length < count)
            stored = new float[target.Length];
        ReadBlock(count, stored);
        for (int slot = 0, from = 0, to = 0; slot < active.Slots; slot++)
        {
            bool isActive = active[slot];
            float[] fill = selection?[slot] == true ? selected : unselected;
            for (int component = 0; component < components; component++)
                target[to++] = isActive ? stored[from++] : fill[component];
        }
    }

    private void ReadBlock(int count, Span<float> target)
    {
        // Only a grid that is narrowed to half omits an empty block, length and all. Integers and halves are not.
        bool half = encoding.Half && scalar is (ScalarType.Float or ScalarType.Double);
        if (half && count == 0)
            return;
        ScalarType type = half ? ScalarType.Half : scalar;
        int size = count * type.Size();

        // A length that is not positive marks a block which did not compress.
        long length = (encoding.Compression & (VdbEncoding.Blosc | VdbEncoding.Zip)) != 0 ? reader.Int64() : -size;
        if (length <= 0 && length != -size)
            throw Damaged();
        ReadOnlySpan<byte> block = reader.Take(Math.Abs(length));
        if (target.IsEmpty || size == 0)
            return;
        if (length > 0)
        {
            if (bytes.Length < size)
                bytes = new byte[size];
            if ((encoding.Compression & VdbEncoding.Blosc) != 0)
                Blosc.Decompress(block, bytes.AsSpan(0, size));
            else if (Zlib.Decode(block, bytes.AsSpan(0, size)) != size)
                throw Damaged();
            block = bytes.AsSpan(0, size);
        }
        type.Convert(block, target);
    }

    private static InvalidDataException Damaged() =>
        new("it is damaged: a block of a grid has the wrong size. Write or copy the file again.");
}
