using Lnst.Nodes.Operators;
using Onnx;

namespace Lnst.Nodes.Networks;

/// <summary>Turns ONNX operators into layers on first use, so that unused weights stay unread.</summary>
/// <param name="file">The network.</param>
/// <param name="weight">Reads a weight onto the host.</param>
/// <param name="scale">The preprocessing.</param>
/// <param name="operators">The back end, which may have kernels of its own for some layers.</param>
/// <param name="keep">Moves a tensor to the device and keeps it alive.</param>
internal sealed class Translator(
    NetworkFile file, Func<string, Tensor> weight, InputScale scale, TensorOperators operators,
    Func<Tensor, Tensor> keep)
{
    /// <summary>The name of the pictures before preprocessing, which no ONNX value can have.</summary>
    public const string Pictures = "";

    private readonly Dictionary<string, Layer> layers = [];

    public Layer Translate(string name)
    {
        if (layers.TryGetValue(name, out Layer? known))
            return known;
        using var scope = NewDisposeScope();
        return layers[name] = name == file.Input ? new Layer([Pictures], Preprocessor())
            : file.Producer(name) is { } node ? Operator(node)
            : Constant(keep(weight(name)));
    }

    private static Layer Constant(Tensor value) => new([], _ => value);

    /// <summary>x / (bias + alpha * the mean of x^2 over neighbouring channels)^beta.</summary>
    private static Tensor LocalResponse(Tensor x, NodeProto node)
    {
        long size = Math.Clamp(node.Find("size")?.I ?? 1, 1, 2 * x.shape[1]);
        Tensor squares = F.pad(x.square().permute(0, 2, 3, 1), [(size - 1) / 2, size / 2]);
        Tensor sum = Enumerable.Range(0, (int)size).Select(i => squares.narrow(3, i, x.shape[1]))
            .Aggregate((a, b) => a + b).permute(0, 3, 1, 2);
        float alpha = node.Find("alpha")?.F ?? 1e-4f;
        return x * (sum * (alpha / size) + (node.Find("bias")?.F ?? 1)).pow(-(node.Find("beta")?.F ?? 0.75f));
    }

    /// <summary>
    /// A 1x1 convolution as a matrix product. With AVX-512, the oneDNN 3.7.1 in libtorch 2.10 gets some of these
    /// wrong, such as 256 to 512 channels at stride 2. The comparison with ONNX Runtime covers that one.
    /// </summary>
    private static Tensor Pointwise(Tensor x, Tensor kernel, Tensor bias, long[] strides)
    {
        Tensor rows = x.permute(0, 2, 3, 1);
        if (strides is not [1, 1])
            rows = rows.slice(1, 0, x.shape[2], strides[0]).slice(2, 0, x.shape[3], strides[1]);
        return F.linear(rows.contiguous(), kernel.flatten(1), bias).permute(0, 3, 1, 2);
    }

    private static Tensor Gather(Tensor x, Tensor indices, long axis) => indices.dim() == 0
        ? x.index_select(axis, indices.view(1)).squeeze(axis)
        : x.index_select(axis, indices);

    private static Tensor Average(Tensor x, SlidingWindow window, bool countPadding)
    {
        Tensor Mean(Tensor values) => window.Apply(values, 0, (padded, pads) =>
            F.avg_pool2d(padded, window.Kernel, window.Strides, pads, window.Ceil, count_include_pad: true));
        return countPadding ? Mean(x) : Mean(x) / Mean(ones([1, 1, .. x.shape[2..]], device: x.device));
    }

    private Layer Operator(NodeProto node)
    {
        Layer Unary(Func<Tensor, Tensor> apply) => new([node.Input[0]], x => apply(x[0]));
        return node.OpType switch
        {
            "Conv" => Convolution(node, null),
            "BatchNormalization" => Normalisation(node),
            "Relu" => Unary(x => x.relu()) with { Kind = LayerKind.Rectifier, InPlace = x => x[0].relu_() },
            "Add" => new Layer(node.Input, x => x[0] + x[1])
            {
                Kind = LayerKind.Sum,
                InPlace = x => x[0].shape.SequenceEqual(x[1].shape) ? x[0].add_(x[1]) : x[0] + x[1],
                Overwritable = true,
            },
            "Sub" => new Layer(node.Input, x => x[0] - x[1]),
            "Mul" => new Layer(node.Input, x => x[0] * x[1]),
            "Div" => new Layer(node.Input, x => x[0] / x[1]),
            "Concat" => new Layer(node.Input, x => cat(x, node.Find("axis")?.I ?? 1)),
            "MaxPool" or "AveragePool" => Pooling(node),
            "GlobalAveragePool" => Unary(x => x.mean([2, 3], keepdim: true)),
            "LRN" => Unary(x => LocalResponse(x, node)),
            "Gather" => new Layer(node.Input, x => Gather(x[0], x[1], node.Find("axis")?.I ?? 0)),
            "Unsqueeze" => Unsqueeze(node),
            "Identity" or "Dropout" => Unary(x => x),
            "Constant" => throw file.Fault($"it is damaged: the Constant '{node.Output[0]}' has no value."),
            _ => throw new ArgumentException($"{node.OpType} was not screened.", nameof(node)),
        };
    }

    private Func<Tensor[], Tensor> Preprocessor()
    {
        Tensor gain = keep(Layout.Upload<float>(scale.Gain, CPU, 3, 1, 1));
        Tensor offset = keep(Layout.Upload<float>(scale.Offset, CPU, 3, 1, 1));
        return x => (scale.Bgr ? x[0].flip(1) : x[0]) * gain + offset;
    }

    private Layer Unsqueeze(NodeProto node)
    {
        long[] axes = node.Input.Count > 1
            ? Weight(node, 1).to(int64).Download<long>().ToArray()
            : node.Integers("axes");
        return new Layer([node.Input[0]], x =>
        {
            long rank = x[0].dim() + axes.Length;
            return axes.Select(axis => (axis + rank) % rank).Order().Aggregate(x[0], (y, axis) => y.unsqueeze(axis));
        });
    }

    private Layer Pooling(NodeProto node)
    {
        SlidingWindow window = Window(node);
        if (node.OpType == "AveragePool")
            return new Layer([node.Input[0]], x => Average(x[0], window, node.Find("count_include_pad")?.I == 1));
        return new Layer([node.Input[0]], x => window.Apply(x[0], double.NegativeInfinity, (padded, pads) =>
            F.max_pool2d(padded, window.Kernel, window.Strides, pads, window.Dilations, window.Ceil)))
        {
            Kernel = operators.MaxPool(window),
            Overwritable = true,
        };
    }

    /// <summary>y = x * factor + shift, by channel, folded into a convolution before it.</summary>
    private Layer Normalisation(NodeProto node)
    {
        float epsilon = node.Find("epsilon")?.F ?? 1e-5f;
        Tensor factor = Weight(node, 1).view(-1) / (Weight(node, 4).view(-1) + epsilon).sqrt();
        Tensor shift = Weight(node, 2).view(-1) - Weight(node, 3).view(-1) * factor;
        if (file.Producer(node.Input[0]) is { OpType: "Conv" } before)
            return Convolution(before, (factor, shift));
        (factor, shift) = (keep(factor.view(-1, 1, 1)), keep(shift.view(-1, 1, 1)));
        return new Layer([node.Input[0]], x => x[0] * factor + shift) { Overwritable = true };
    }

    private Layer Convolution(NodeProto node, (Tensor Factor, Tensor Shift)? then)
    {
        Tensor kernel = Weight(node, 1);
        if (kernel.dim() != 4)
            throw file.Fault($"the Conv '{node.Output[0]}' is not two-dimensional.");
        SlidingWindow window = Window(node, kernel.shape[2..]);
        Tensor bias = node.Input is [_, _, not ""] ? Weight(node, 2) : zeros(kernel.shape[0], device: CPU);
        if (then is var (factor, shift))
            (kernel, bias) = (kernel * factor.view(-1, 1, 1, 1), bias * factor + shift);
        if (!float.IsFinite((kernel.sum() + bias.sum()).item<float>()))
            throw file.Fault($"it is damaged: the weights of '{node.Output[0]}' are not all numbers.");
        (kernel, bias) = (keep(Layer.ChannelsLast(kernel)), keep(bias));
        long groups = node.Find("group")?.I ?? 1;
        if (node.Input[0] == file.Input && groups == 1 && window.Dilations is [1, 1])
        {
            var first = new FirstConvolution(kernel, bias, window, scale, keep);
            Func<Tensor[], Tensor> preprocess = Preprocessor();
            return new Layer([Pictures], x => x[0].shape[1] == 1 ? first.Grey(x[0]) : first.Colour(preprocess(x)))
            {
                Kernel = operators.Stem(kernel, bias, window, scale, keep),
                Overwritable = true,
            };
        }

        LayerKernel? own = groups == 1 ? operators.Convolution(kernel, bias, window, keep) : null;
        if (groups == 1 && window is { Kernel: [1, 1], Pads: [0, 0, 0, 0] })
        {
            return new Layer([node.Input[0]], x => Pointwise(x[0], kernel, bias, window.Strides))
            {
                Kind = LayerKind.Convolution,
                Kernel = own,
            };
        }

        return new Layer([node.Input[0]], x => window.Apply(x[0], 0, (padded, pads) =>
            F.conv2d(Layer.ChannelsLast(padded), kernel, bias, window.Strides, pads, window.Dilations, groups)))
        {
            Kind = LayerKind.Convolution,
            Kernel = own,
            Overwritable = true,
        };
    }

    private SlidingWindow Window(NodeProto node, params long[] kernel) =>
        node.Window(kernel) is { IsValid: true } window
            ? window
            : throw file.Fault($"the window of the {node.OpType} '{node.Output[0]}' is damaged, or not 2D.");

    private Tensor Weight(NodeProto node, int input) => file.IsWeight(node.Input[input])
        ? weight(node.Input[input])
        : throw file.Fault($"the {node.OpType} '{node.Output[0]}' computes its weights. Export it for inference.");
}
