using Google.Protobuf;
using Onnx;

namespace Lnst.Nodes.Networks;

/// <summary>
/// An ONNX model. Most of such a file is weights that a style never reaches, so the walk over its protocol buffer
/// only notes where each weight lies, and reads it straight into a tensor when it is first used.
/// </summary>
internal sealed class OnnxFile : NetworkFile
{
    private const int LengthDelimited = 2;

    private readonly Dictionary<string, Weight> weights = [];

    public OnnxFile(string path, FileStream stream)
        : base(path)
    {
        using var reader = new BinaryReader(stream);
        var graph = new GraphProto();
        var model = ModelProto.Parser.ParseFrom(Without(reader, stream.Length, [ModelProto.GraphFieldNumber], end =>
            graph.MergeFrom(Without(reader, end, [GraphProto.InitializerFieldNumber], at => Note(reader, at)))));
        if (graph.Node.Count == 0)
            throw new InvalidDataException("it is neither an ONNX model nor torchvision's weights.");
        Writer = model.ProducerName;
        Input = PictureInput(graph);
        foreach (NodeProto node in graph.Node)
        {
            if (node is { OpType: "Constant", Output: [var name] } && node.Find("value")?.T is { } value)
                weights[name] = Locate(value, 0, 0);
            else if (node is { OpType: "Identity", Input: [var same], Output: [var alias] } && IsWeight(same))
                weights[alias] = weights[same];
            else
                Add(node);
        }
    }

    public override bool IsWeight(string name) => weights.ContainsKey(name);

    public override long Channels(string weight) => weights[weight].Header.Dims.FirstOrDefault();

    public override Func<string, Tensor> OpenWeights(Func<Tensor, Tensor> keep) =>
        name => Guard(Path, () => Load(weights[name]));

    /// <summary>A message's bytes without some of its fields, each of which is visited, given where it ends.</summary>
    private static byte[] Without(BinaryReader reader, long end, int[] fields, Action<long> visit)
    {
        Stream stream = reader.BaseStream;
        using var rest = new MemoryStream();
        while (stream.Position < end)
        {
            long start = stream.Position;
            long tag = Varint(reader);
            long number = (tag & 7) is 0 or LengthDelimited ? Varint(reader) : 0;
            long size = (tag & 7) switch
            {
                0 => 0,
                1 => 8,
                LengthDelimited => number,
                5 => 4,
                _ => -1,
            };
            if (size < 0 || size > end - stream.Position || tag >> 3 == 0)
                throw new EndOfStreamException();
            long next = stream.Position + size;
            if ((tag & 7) == LengthDelimited && fields.Contains((int)(tag >> 3)))
            {
                visit(next);
            }
            else
            {
                stream.Position = start;
                rest.Write(reader.ReadBytes(checked((int)(next - start))));
            }

            stream.Position = next;
        }

        return rest.ToArray();
    }

    private static long Varint(BinaryReader reader)
    {
        try
        {
            return reader.Read7BitEncodedInt64();
        }
        catch (FormatException fault)
        {
            throw new OverflowException(fault.Message, fault);
        }
    }

    private static int ElementSize(TensorProto header) => (TensorProto.Types.DataType)header.DataType switch
    {
        TensorProto.Types.DataType.Float => 4,
        TensorProto.Types.DataType.Int64 => 8,
        TensorProto.Types.DataType.Float16 => 2,
        _ => 0,
    };

    private static Tensor Load(Weight weight)
    {
        TensorProto header = weight.Header;
        ScalarType type = ElementSize(header) switch
        {
            2 => float16,
            4 => float32,
            8 => int64,
            _ => throw new InvalidDataException($"the weight '{header.Name}' is of type "
                + $"{(TensorProto.Types.DataType)header.DataType}. Export the network with float32 weights."),
        };
        Tensor values = empty([.. header.Dims], type, CPU);
        if (weight.File is { } file)
        {
            using FileStream stream = File.OpenRead(file);
            stream.Position = weight.Offset;
            stream.ReadExactly(values.bytes);
        }
        else if (!header.RawData.IsEmpty)
        {
            header.RawData.Span.CopyTo(values.bytes);
        }
        else if (type == float32)
        {
            header.FloatData.ToArray().CopyTo(values.Span<float>());
        }
        else if (type == int64)
        {
            header.Int64Data.ToArray().CopyTo(values.Span<long>());
        }
        else
        {
            header.Int32Data.Select(bits => (ushort)bits).ToArray().CopyTo(values.Span<ushort>());
        }

        return type == float16 ? values.to(float32) : values;
    }

    private string PictureInput(GraphProto graph)
    {
        if (graph.Input.Where(input => !IsWeight(input.Name)).ToArray() is not [var picture])
            throw new InvalidDataException("the network must have one input, a picture.");
        var sides = picture.Type?.TensorType?.Shape?.Dim;
        if (sides is null or [_, { DimValue: 0 or 3 }, _, { DimValue: not 3 }])
            return picture.Name;
        string shape = string.Join(", ", sides.Select(side => side.DimValue > 0 ? $"{side.DimValue}" : "?"));
        throw new InvalidDataException(
            $"its input is [{shape}]. Export a network that takes pictures as [batch, 3, height, width].");
    }

    private void Note(BinaryReader reader, long end)
    {
        (long Offset, long Size) data = default;
        int[] bulky = [TensorProto.FloatDataFieldNumber, TensorProto.RawDataFieldNumber];
        Stream stream = reader.BaseStream;
        TensorProto header = TensorProto.Parser.ParseFrom(
            Without(reader, end, bulky, next => data = (stream.Position, next - stream.Position)));
        weights[header.Name] = Locate(header, data.Offset, data.Size);
    }

    /// <summary>Checks a weight's size against its shape, so that a damaged shape allocates nothing.</summary>
    private Weight Locate(TensorProto header, long offset, long size)
    {
        long element = ElementSize(header);
        long expected = header.Dims.Aggregate(element, (product, side) => checked(product * checked((uint)side)));
        string? file = size > 0 ? Path : null;
        if (header.DataLocation == TensorProto.Types.DataLocation.External)
        {
            string? Entry(string key) => header.ExternalData.FirstOrDefault(entry => entry.Key == key)?.Value;
            file = Neighbour(Entry("location") ?? "");
            offset = long.TryParse(Entry("offset"), out long given) ? Math.Max(0, given) : 0;
            size = Math.Min(expected, new FileInfo(file).Length - offset);
        }
        else if (size == 0)
        {
            long listed = element == 4 ? header.FloatData.Count
                : element == 8 ? header.Int64Data.Count
                : header.Int32Data.Count;
            size = header.RawData.IsEmpty ? element * listed : header.RawData.Length;
        }

        return element == 0 || (size == expected && size <= int.MaxValue)
            ? new Weight(header, file, offset)
            : throw new InvalidDataException($"it is damaged: the weight '{header.Name}' has {size} bytes, "
                + $"and its shape needs {expected}. Export or copy it again.");
    }

    private string Neighbour(string location)
    {
        if (location.Length == 0 || System.IO.Path.IsPathRooted(location) || location.Split('/', '\\').Contains(".."))
            throw new InvalidDataException($"it keeps weights in '{location}', which is outside its own folder.");
        string file = System.IO.Path.Join(System.IO.Path.GetDirectoryName(Path), location);
        return File.Exists(file)
            ? file
            : throw new InvalidDataException($"it keeps weights in '{location}', which is missing. Copy that too.");
    }

    /// <summary>A weight's shape and type, and where its values lie if the header does not hold them.</summary>
    private sealed record Weight(TensorProto Header, string? File, long Offset);
}
