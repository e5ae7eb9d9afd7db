using Lnst.Nodes.Networks;
using Onnx;

namespace Lnst.Nodes;

/// <summary>A convolutional network as differentiable tensor operations. Its weights take no gradients.</summary>
public sealed class Network : TensorValue
{
    private readonly Family family;
    private readonly Dictionary<string, Layer> layers;
    private readonly string input;
    private readonly Tensor mean;
    private readonly Tensor gain;

    internal Network(string path, Family family, Device device)
    {
        this.family = family;
        using FileStream file = File.OpenRead(path);
        var reader = new OnnxReader(ModelProto.Parser.ParseFrom(file).Graph, path, weight => Keep(weight.to(device)));
        (input, layers) = (reader.Input, reader.Layers);
        mean = Keep(Layout.Upload<float>(family.Mean, device, 1, 3, 1, 1));
        gain = Keep(Layout.Upload<float>(family.Gain, device, 1, 3, 1, 1));
    }

    /// <summary>The layers named in a comma-separated list, or the network's usual style layers for an empty one.</summary>
    /// <exception cref="NodeException">There is no such layer.</exception>
    public IReadOnlyList<string> Resolve(string names)
    {
        string[] listed = names.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        return [.. (listed.Length > 0 ? listed : family.StyleLayers).Select(name =>
            family.Aliases.TryGetValue(name, out string? actual) ? actual
            : layers.ContainsKey(name) ? name
            : throw new NodeException($"The network has no layer '{name}'. Use {string.Join(", ", family.Aliases.Keys)}, "
                + "or the name of an output in its ONNX file."))];
    }

    /// <summary>
    /// The [views,channels,height,width] activations of resolved layers, for grey or RGB pictures from 0 to 1.
    /// Only what those layers need is computed.
    /// </summary>
    public IReadOnlyList<Tensor> Features(Tensor pictures, IReadOnlyList<string> names)
    {
        Tensor centred = ((family.Bgr ? pictures.flip(1) : pictures) - mean) * gain;
        var known = new Dictionary<string, Tensor> { [input] = Layer.ChannelsLast(centred) };
        Tensor Activation(string name) => known.TryGetValue(name, out Tensor? found)
            ? found
            : known[name] = layers[name].Apply([.. layers[name].Inputs.Select(Activation)]);
        return [.. names.Select(Activation)];
    }
}
