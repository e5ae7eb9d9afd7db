using System.Text;
using Google.Protobuf;

namespace Lnst.Cli.Tests;

/// <summary>A protocol buffer, read by field number.</summary>
internal sealed class ProtoMessage(byte[] bytes)
{
    public string Text => Encoding.UTF8.GetString(bytes);

    public double Double => BitConverter.ToDouble(bytes);

    public long Fixed64 => BitConverter.ToInt64(bytes);

    /// <summary>The values at the end of a path of fields. Varints are left out.</summary>
    public IEnumerable<ProtoMessage> At(params int[] path) =>
        path is [var first, .. var rest] ? Fields(first).SelectMany(field => field.At(rest)) : [this];

    /// <summary>The text under a key, where the field is a list of OTLP's KeyValue.</summary>
    public string? Attribute(int field, string key) =>
        At(field).SingleOrDefault(pair => pair.At(1).Single().Text == key)?.At(2, 1).Single().Text;

    private IEnumerable<ProtoMessage> Fields(int number)
    {
        using var input = new CodedInputStream(bytes);
        while (input.ReadTag() is var tag and not 0)
        {
            bool isWanted = WireFormat.GetTagFieldNumber(tag) == number;
            if (isWanted && WireFormat.GetTagWireType(tag) == WireFormat.WireType.LengthDelimited)
                yield return new ProtoMessage(input.ReadBytes().ToByteArray());
            else if (isWanted && WireFormat.GetTagWireType(tag) == WireFormat.WireType.Fixed64)
                yield return new ProtoMessage(BitConverter.GetBytes(input.ReadFixed64()));
            else
                input.SkipLastField();
        }
    }
}
