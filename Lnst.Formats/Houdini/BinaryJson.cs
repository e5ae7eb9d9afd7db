namespace Lnst.Formats;

/// <summary>
/// Houdini's binary JSON. A value becomes null, a string, a long (booleans too), a double, a numeric array, or a list;
/// a map becomes the list of its keys and values in turn, the form that geometry files use for most maps anyway.
/// </summary>
internal sealed class BinaryJson(ByteReader reader)
{
    private const byte Null = 0x00, Bool = 0x10, False = 0x30, True = 0x31, UniformArray = 0x40;
    private const byte Text = 0x27, DefineText = 0x2b, UseText = 0x26, ForgetText = 0x2d;

    private readonly Dictionary<long, string> texts = [];

    public static object? Read(ByteReader reader)
    {
        reader.Skip(1);
        reader.BigEndian = reader.Take(4).SequenceEqual("bJSN"u8);
        var json = new BinaryJson(reader);
        return json.ReadValue(json.NextToken(), depth: 0);
    }

    private static ScalarType? NumberType(byte token) => token switch
    {
        0x11 => ScalarType.Int8,
        0x12 => ScalarType.Int16,
        0x13 => ScalarType.Int32,
        0x14 => ScalarType.Int64,
        0x18 => ScalarType.Half,
        0x19 => ScalarType.Float,
        0x1a => ScalarType.Double,
        0x21 => ScalarType.UInt8,
        0x22 => ScalarType.UInt16,
        _ => null,
    };

    private byte NextToken()
    {
        while (true)
        {
            byte token = reader.Byte();
            if (token == DefineText)
                texts[ReadLength()] = reader.Text(ReadLength());
            else if (token == ForgetText)
                texts.Remove(ReadLength());
            else if (token is not ((byte)':' or (byte)','))
                return token;
        }
    }

    private object? ReadValue(byte token, int depth) => token switch
    {
        Null => null,
        False or True => (long)(token - False),
        Bool => (long)reader.Byte(),
        Text => reader.Text(ReadLength()),
        UseText => texts.GetValueOrDefault(ReadLength()) ?? throw Damaged(),
        UniformArray => ReadUniformArray(),
        (byte)'[' => ReadList((byte)']', depth + 1),
        (byte)'{' => ReadList((byte)'}', depth + 1),
        _ => reader.Numbers(NumberType(token) ?? throw Damaged(), 1) switch
        {
            float[] real => (object)(double)real[0],
            var integer => integer.AsLongs()[0],
        },
    };

    private List<object?> ReadList(byte end, int depth)
    {
        if (depth > Limits.Nesting)
            throw new InvalidDataException($"it is nested more than {Limits.Nesting} deep, which no geometry is.");
        var items = new List<object?>();
        for (byte token = NextToken(); token != end; token = NextToken())
            items.Add(ReadValue(token, depth));
        return items;
    }

    private object ReadUniformArray()
    {
        byte type = reader.Byte();
        long count = ReadLength();
        if (type is Text or UseText)
            return Enumerable.Range(0, reader.Claim(count, 1, "strings")).Select(_ => ReadValue(type, 0)).ToList();
        if (type != Bool)
            return reader.Numbers(NumberType(type) ?? throw Damaged(), count);

        int[] words = (int[])reader.Numbers(ScalarType.Int32, count / 32 + (count % 32 > 0 ? 1 : 0));
        int[] flags = new int[Limits.CheckCount(count, 1, 32L * words.Length, "flags")];
        for (int i = 0; i < flags.Length; i++)
            flags[i] = words[i >> 5] >> i & 1;
        return flags;
    }

    private long ReadLength() => reader.Byte() switch
    {
        < 0xf1 and var length => length,
        0xf2 => reader.UInt16(),
        0xf4 => (uint)reader.Int32(),
        0xf8 => reader.Int64(),
        _ => throw Damaged(),
    };

    private InvalidDataException Damaged() =>
        new($"it is damaged near byte {reader.Position} of its geometry. Write or copy it again.");
}
