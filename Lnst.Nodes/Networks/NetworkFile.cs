using Google.Protobuf;
using Lnst.Nodes.Operators;
using Onnx;

namespace Lnst.Nodes.Networks;

/// <summary>A network's structure, as ONNX operators. Reading it loads no weights, and so no libtorch.</summary>
internal abstract class NetworkFile(string path)
{
    private readonly Dictionary<string, NodeProto> producers = [];
    private readonly List<NodeProto> nodes = [];

    public string Path => path;

    /// <summary>The name of the preprocessed picture.</summary>
    public string Input { get; protected set; } = "input";

    /// <summary>The program that wrote the file.</summary>
    public string Writer { get; protected set; } = "";

    /// <summary>The operators, each after those that it reads.</summary>
    public IReadOnlyList<NodeProto> Nodes => nodes;

    /// <exception cref="NodeException">The file is damaged, or holds no network that Lnst reads.</exception>
    public static NetworkFile Read(string path) => Guard<NetworkFile>(path, () =>
    {
        using FileStream stream = File.OpenRead(path);
        var (first, second) = (stream.ReadByte(), stream.ReadByte());
        stream.Position = 0;
        return (first, second) switch
        {
            ('P', 'K') => new TorchvisionFile(path, stream),
            (0x80, <= 5) => throw new InvalidDataException(
                $"it is a bare pickle, or in PyTorch's format from before 1.6. {TorchvisionFile.Remedy}"),
            _ => new OnnxFile(path, stream),
        };
    });

    public NodeProto? Producer(string name) => producers.GetValueOrDefault(name);

    public abstract bool IsWeight(string name);

    /// <summary>The first side of a weight, which for a convolution's is the channels that it makes.</summary>
    public abstract long Channels(string weight);

    /// <summary>A function that gives a weight on the host, as float32 or int64.</summary>
    /// <param name="keep">Keeps a tensor alive for as long as the function may be called.</param>
    public abstract Func<string, Tensor> OpenWeights(Func<Tensor, Tensor> keep);

    public NodeException Fault(string cause, Exception? inner = null) => new($"{path}: {cause}", inner);

    /// <summary>The operators that some layers depend on, in order.</summary>
    public IEnumerable<NodeProto> Behind(IEnumerable<string> layers)
    {
        HashSet<string> needed = [.. layers];
        foreach (NodeProto node in Nodes.Reverse().Where(node => node.Output.Any(needed.Contains)))
            needed.UnionWith(node.Input);
        return nodes.Where(node => node.Output.Any(needed.Contains));
    }

    /// <summary>Runs a parser, which knows no path and throws <see cref="InvalidDataException"/>.</summary>
    protected static T Guard<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (fault is InvalidProtocolBufferException or EndOfStreamException
            or OverflowException)
        {
            throw new NodeException($"{path}: it is truncated or damaged, or is neither an ONNX file nor "
                + "torchvision's weights. Export or copy it again.", fault);
        }
        catch (Exception fault) when (fault is InvalidDataException or IOException or UnauthorizedAccessException)
        {
            throw new NodeException($"{path}: {fault.Message}", fault);
        }
    }

    protected void Add(NodeProto node)
    {
        bool Known(string name) => name == Input || IsWeight(name) || producers.ContainsKey(name);
        if (node.Input.FirstOrDefault(name => name.Length > 0 && !Known(name)) is { } missing)
            throw new InvalidDataException($"it lacks '{missing}', which a {node.OpType} needs. Export it again.");
        if (node.Output is [] or ["", ..] || node.Output.Any(Known))
            throw new InvalidDataException($"it is damaged: a {node.OpType} has no name of its own. Export it again.");
        foreach (string output in node.Output.Where(name => name.Length > 0))
            producers[output] = node;
        nodes.Add(node);
    }
}

internal static class NodeAttributes
{
    public static AttributeProto? Find(this NodeProto node, string name) =>
        node.Attribute.FirstOrDefault(attribute => attribute.Name == name);

    public static long[] Integers(this NodeProto node, string name, params long[] absent) =>
        node.Find(name) is { } given ? [.. given.Ints] : absent;

    public static SlidingWindow Window(this NodeProto node, params long[] kernel) => new(
        kernel.Length > 0 ? kernel : node.Integers("kernel_shape"),
        node.Integers("strides", 1, 1),
        node.Find("auto_pad")?.S.ToStringUtf8() == "VALID" ? [0, 0, 0, 0] : node.Integers("pads", 0, 0, 0, 0),
        node.Integers("dilations", 1, 1),
        node.Find("auto_pad")?.S.ToStringUtf8() ?? "NOTSET",
        node.Find("ceil_mode")?.I == 1);
}
