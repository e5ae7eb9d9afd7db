using System.Runtime.InteropServices;
using Onnx;

namespace Lnst.Nodes.Networks;

/// <summary>Translates an ONNX graph into layers, folding each batch normalisation into the convolution before it.</summary>
internal sealed class OnnxReader
{
    private readonly string path;
    private readonly Func<Tensor, Tensor> keep;
    private readonly Dictionary<string, TensorProto> weights;
    private readonly Dictionary<string, NodeProto> producers;

    /// <param name="graph">The model's graph.</param>
    /// <param name="path">Its file, for messages.</param>
    /// <param name="keep">Moves a weight to the device and keeps it alive.</param>
    public OnnxReader(GraphProto graph, string path, Func<Tensor, Tensor> keep)
    {
        this.path = path;
        this.keep = keep;
        weights = graph.Initializer.ToDictionary(weight => weight.Name);
        producers = graph.Node.ToDictionary(node => node.Output[0]);
        Input = graph.Input.First(input => !weights.ContainsKey(input.Name)).Name;
        Layers = graph.Node.ToDictionary(node => node.Output[0], Deferred);
    }

    public string Input { get; }

    public Dictionary<string, Layer> Layers { get; }

    private static AttributeProto? Attribute(NodeProto node, string name) => node.Attribute.FirstOrDefault(a => a.Name == name);

    private static Sliding Window(NodeProto node, long[]? kernel = null)
    {
        long[] List(string name, params long[] absent) => Attribute(node, name) is { } given ? [.. given.Ints] : absent;
        return new Sliding(kernel ?? List("kernel_shape"), List("strides", 1, 1), List("pads", 0, 0, 0, 0), List("dilations", 1, 1));
    }

    private Layer Deferred(NodeProto node)
    {
        using var scope = NewDisposeScope();
        return Translate(node);
    }

    private Layer Translate(NodeProto node)
    {
        Layer Unary(Func<Tensor, Tensor> apply) => new([node.Input[0]], x => apply(x[0]));
        Sliding window = Window(node);
        return node.OpType switch
        {
            "Conv" => Convolution(node, null),
            "BatchNormalization" => Normalisation(node),
            "Relu" => Unary(x => x.relu()),
            "Add" => new Layer(node.Input, x => x[0] + x[1]),
            "MaxPool" => Unary(x => window.Apply(x, double.NegativeInfinity,
                (padded, pads) => F.max_pool2d(padded, window.Kernel, window.Strides, pads))),
            "AveragePool" => Unary(x => window.Apply(x, 0,
                (padded, pads) => F.avg_pool2d(padded, window.Kernel, window.Strides, pads, count_include_pad: false))),
            _ => Unary(_ => throw new NodeException($"{path}: the operator {node.OpType} is not supported.")),
        };
    }

    /// <summary>y = x * scale + shift, by channel.</summary>
    private Layer Normalisation(NodeProto node)
    {
        float epsilon = Attribute(node, "epsilon")?.F ?? 1e-5f;
        Tensor scale = Weight(node.Input[1]).view(-1) / (Weight(node.Input[4]).view(-1) + epsilon).sqrt();
        Tensor shift = Weight(node.Input[2]).view(-1) - Weight(node.Input[3]).view(-1) * scale;
        if (producers.TryGetValue(node.Input[0], out NodeProto? before) && before.OpType == "Conv")
            return Convolution(before, (scale, shift));
        (scale, shift) = (keep(scale.view(1, -1, 1, 1)), keep(shift.view(1, -1, 1, 1)));
        return new Layer([node.Input[0]], x => x[0] * scale + shift);
    }

    private Layer Convolution(NodeProto node, (Tensor Scale, Tensor Shift)? then)
    {
        Tensor kernel = Weight(node.Input[1]);
        Tensor bias = node.Input.Count > 2 ? Weight(node.Input[2]) : zeros(kernel.shape[0]);
        if (then is var (scale, shift))
            (kernel, bias) = (kernel * scale.view(-1, 1, 1, 1), bias * scale + shift);
        (kernel, bias) = (keep(Layer.ChannelsLast(kernel)), keep(bias));
        Sliding window = Window(node, kernel.shape[2..]);
        long groups = Attribute(node, "group")?.I ?? 1;
        return new Layer([node.Input[0]], x => window.Apply(x[0], 0,
            (padded, pads) => F.conv2d(padded, kernel, bias, window.Strides, pads, window.Dilations, groups)));
    }

    private Tensor Weight(string name)
    {
        TensorProto weight = weights[name];
        ReadOnlySpan<float> values = weight.RawData.IsEmpty
            ? weight.FloatData.ToArray()
            : MemoryMarshal.Cast<byte, float>(weight.RawData.Span);
        return Layout.Upload(values, CPU, [.. weight.Dims]);
    }
}
