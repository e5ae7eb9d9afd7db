using Google.Protobuf;
using Onnx;
using static Onnx.AttributeProto.Types;

namespace Lnst.Nodes.Tests;

/// <summary>Builds an ONNX model with seeded weights, scaled so that activations neither die nor blow up.</summary>
internal sealed class SeededModel
{
    public const string Input = "picture";

    private readonly Dictionary<string, int> channels = new() { [Input] = 3 };

    public SeededModel()
    {
        manual_seed(1);
        var floats = new TypeProto { TensorType = new() { ElemType = 1 } };
        Model.Graph.Input.Add(new ValueInfoProto { Name = Input, Type = floats });
    }

    public ModelProto Model { get; } = new()
    {
        IrVersion = 7,
        OpsetImport = { new OperatorSetIdProto { Version = 13 } },
        Graph = new GraphProto { Name = "seeded" },
    };

    public static SeededModel Vgg19()
    {
        var model = new SeededModel();
        string x = Input;
        foreach (var (width, depth) in ((int, int)[])[(64, 2), (128, 2), (256, 4), (512, 4), (512, 4)])
        {
            for (int i = 0; i < depth; i++)
                x = model.Unit(x, width, 3);
            x = model.Pool("MaxPool", x, 2, 2, [0, 0, 0, 0]);
        }

        return model.Classify(x);
    }

    /// <summary>Inception v1 as Caffe has it: with LRN, 5x5 branches, and pooling padded on the far side.</summary>
    public static SeededModel GoogLeNet()
    {
        var model = new SeededModel();
        string Halve(string x) => model.Pool("MaxPool", x, 3, 2, [0, 0, 1, 1]);
        string Normalise(string x) => model.Node("LRN", [x], ("size", 5L), ("alpha", 1e-4f), ("beta", 0.75f));
        string Mixed(string x, params int[] widths) => model.Node("Concat",
        [
            model.Unit(x, widths[0], 1),
            model.Unit(model.Unit(x, widths[1], 1), widths[2], 3),
            model.Unit(model.Unit(x, widths[3], 1), widths[4], 5),
            model.Unit(model.Pool("MaxPool", x, 3, 1, [1, 1, 1, 1]), widths[5], 1),
        ], ("axis", 1L));
        string x = Normalise(Halve(model.Unit(Input, 64, 7, stride: 2)));
        x = Halve(Normalise(model.Unit(model.Unit(x, 64, 1), 192, 3)));
        x = Halve(Mixed(Mixed(x, 64, 96, 128, 16, 32, 32), 128, 128, 192, 32, 96, 64));
        x = Mixed(Mixed(Mixed(x, 192, 96, 208, 16, 48, 64), 160, 112, 224, 24, 64, 64), 128, 128, 256, 24, 64, 64);
        x = Halve(Mixed(Mixed(x, 112, 144, 288, 32, 64, 64), 256, 160, 320, 32, 128, 128));
        return model.Classify(Mixed(Mixed(x, 256, 160, 320, 32, 128, 128), 384, 192, 384, 48, 128, 128));
    }

    public string Node(string type, string[] inputs, params (string Name, object Value)[] attributes)
    {
        string name = $"{type}{Model.Graph.Node.Count}";
        var node = new NodeProto { OpType = type, Input = { inputs }, Output = { name } };
        node.Attribute.AddRange(attributes.Select(attribute => Attribute(attribute.Name, attribute.Value)));
        Model.Graph.Node.Add(node);
        channels[name] = type == "Concat" ? inputs.Sum(input => channels[input]) : channels[inputs[0]];
        return name;
    }

    public string Weight(Tensor values)
    {
        var weight = new TensorProto
        {
            Name = $"weight{Model.Graph.Initializer.Count}",
            DataType = values.dtype == int64 ? 7 : values.dtype == float16 ? 10 : 1,
            Dims = { values.shape },
            RawData = ByteString.CopyFrom(values.bytes),
        };
        Model.Graph.Initializer.Add(weight);
        return weight.Name;
    }

    /// <summary>A convolution and a ReLU.</summary>
    public string Unit(string x, int width, long side, long stride = 1)
    {
        Tensor kernel = randn(width, channels[x], side, side) * MathF.Sqrt(2f / (channels[x] * side * side));
        long[] pads = [side / 2, side / 2, side / 2, side / 2];
        string[] inputs = [x, Weight(kernel), Weight(randn(width) / 10)];
        string convolved = Node("Conv", inputs, ("strides", new[] { stride, stride }), ("pads", pads));
        channels[convolved] = width;
        return Node("Relu", [convolved]);
    }

    public string Pool(string type, string x, long side, long stride, long[] pads, params (string, object)[] more)
    {
        long[] kernel = [side, side];
        long[] strides = [stride, stride];
        return Node(type, [x], [("kernel_shape", kernel), ("strides", strides), ("pads", pads), .. more]);
    }

    public string Save(string path)
    {
        File.WriteAllBytes(path, Model.ToByteArray());
        return path;
    }

    private static AttributeProto Attribute(string name, object value) => value switch
    {
        long integer => new() { Name = name, Type = AttributeType.Int, I = integer },
        float real => new() { Name = name, Type = AttributeType.Float, F = real },
        long[] list => new() { Name = name, Type = AttributeType.Ints, Ints = { list } },
        _ => new() { Name = name, Type = AttributeType.String, S = ByteString.CopyFromUtf8($"{value}") },
    };

    private SeededModel Classify(string x)
    {
        string pooled = Node("Flatten", [Node("Dropout", [Node("GlobalAveragePool", [x])])]);
        Node("Softmax", [Node("Relu", [Node("Gemm", [pooled, Weight(randn(channels[x], 10))])])]);
        return this;
    }
}
