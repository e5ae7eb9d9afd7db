using System.Collections;
using System.IO.Compression;
using Onnx;
using TorchSharp.PyBridge;

namespace Lnst.Nodes.Networks;

/// <summary>The state dictionary of torchvision's vgg19 or googlenet. Their structure is given here.</summary>
internal sealed class TorchvisionFile : NetworkFile
{
    public const string Remedy = "Save it with torch.save(model.state_dict(), PATH) in a current PyTorch.";

    private const int LargestPickle = 1 << 24;

    private readonly HashSet<string> keys;
    private Dictionary<string, long>? channels;

    public TorchvisionFile(string path, FileStream stream)
        : base(path)
    {
        keys = PickleScreen.Strings(Pickle(stream));
        Writer = "torchvision";
        if (keys.Contains("features.34.weight"))
            Vgg19();
        else if (keys.Contains("inception3a.branch1.conv.weight"))
            GoogLeNet();
        else
            throw new InvalidDataException("it is not torchvision's vgg19 or googlenet. Export others to ONNX.");
    }

    /// <summary>The pickle also names every module, in the dictionary's metadata.</summary>
    public override bool IsWeight(string name) =>
        keys.Contains(name) && name.Split('.')[^1] is "weight" or "bias" or "running_mean" or "running_var";

    /// <summary>The pickle does not give shapes without its tensors, so the first call reads them all.</summary>
    public override long Channels(string weight)
    {
        using var scope = NewDisposeScope();
        channels ??= Unpickle().Cast<DictionaryEntry>().Where(entry => entry is { Key: string, Value: Tensor })
            .ToDictionary(entry => (string)entry.Key, entry => ((Tensor)entry.Value!).shape.FirstOrDefault());
        return channels.GetValueOrDefault(weight);
    }

    public override Func<string, Tensor> OpenWeights(Func<Tensor, Tensor> keep)
    {
        using var scope = NewDisposeScope();
        Hashtable state = Unpickle();
        Tensor Entry(string name) =>
            state[name] as Tensor ?? throw Fault($"it has no tensor '{name}' at its top level. {Remedy}");
        Dictionary<string, Tensor> used = Nodes.SelectMany(node => node.Input).Where(IsWeight).Distinct()
            .ToDictionary(name => name, name => keep(Entry(name).to(float32)));
        return name => used[name].alias();
    }

    /// <summary>The one entry that PyBridge will unpickle, which it finds by the end of its name.</summary>
    private static byte[] Pickle(FileStream stream)
    {
        try
        {
            using var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
            ZipArchiveEntry[] found = [.. archive.Entries
                .Where(entry => entry.Name.EndsWith("data.pkl", StringComparison.CurrentCulture))];
            if (found is not [{ Length: <= LargestPickle } entry])
                throw new InvalidDataException();
            var pickle = new byte[entry.Length];
            using Stream content = entry.Open();
            content.ReadExactly(pickle);
            return pickle;
        }
        catch (InvalidDataException fault)
        {
            throw new InvalidDataException($"it is a damaged archive, or not one of weights. {Remedy}", fault);
        }
    }

    private static AttributeProto Integers(string name, params long[] values) =>
        new() { Name = name, Ints = { values } };

    private static AttributeProto[] Window(int side, int stride, int pad) =>
    [
        Integers("kernel_shape", side, side),
        Integers("strides", stride, stride),
        Integers("pads", pad, pad, pad, pad),
    ];

    private Hashtable Unpickle()
    {
        try
        {
            return PyTorchUnpickler.UnpickleStateDict(Path);
        }
        catch (Exception fault) when (fault is not OutOfMemoryException)
        {
            // PyBridge casts what it finds without looking, so damage can surface as any exception.
            throw Fault($"its weights cannot be read ({fault.Message.Split('\n')[0]}). {Remedy}", fault);
        }
    }

    private string Add(string type, string name, string[] inputs, params AttributeProto[] attributes)
    {
        Add(new NodeProto { OpType = type, Input = { inputs }, Output = { name }, Attribute = { attributes } });
        return name;
    }

    private void Vgg19()
    {
        string x = Input;
        int index = 0;
        foreach (int convolutions in (int[])[2, 2, 4, 4, 4])
        {
            for (int i = 0; i < convolutions; i++)
            {
                string name = $"features.{index++}";
                x = Add("Conv", name, [x, $"{name}.weight", $"{name}.bias"], Window(3, 1, 1));
                x = Add("Relu", $"features.{index++}", [x]);
            }

            x = Add("MaxPool", $"features.{index++}", [x], Window(2, 2, 0));
        }
    }

    private void GoogLeNet()
    {
        string x = Pool("maxpool1", Unit("conv1", Input, 7, stride: 2), 3, 2);
        x = Pool("maxpool2", Unit("conv3", Unit("conv2", x, 1), 3), 3, 2);
        x = Pool("maxpool3", Inceptions(x, "3a", "3b"), 3, 2);
        x = Pool("maxpool4", Inceptions(x, "4a", "4b", "4c", "4d", "4e"), 2, 2);
        Inceptions(x, "5a", "5b");
    }

    /// <summary>The third branch is 3x3 in torchvision, where the original has 5x5.</summary>
    private string Inceptions(string input, params string[] blocks) => blocks.Aggregate(input, (x, block) =>
    {
        string name = $"inception{block}";
        string[] branches =
        [
            Unit($"{name}.branch1", x, 1),
            Unit($"{name}.branch2.1", Unit($"{name}.branch2.0", x, 1), 3),
            Unit($"{name}.branch3.1", Unit($"{name}.branch3.0", x, 1), 3),
            Unit($"{name}.branch4.1", Pool($"{name}.branch4.0", x, 3, 1, pad: 1), 1),
        ];
        return Add("Concat", name, branches, new AttributeProto { Name = "axis", I = 1 });
    });

    private string Unit(string name, string x, int side, int stride = 1)
    {
        string bn = $"{name}.bn";
        x = Add("Conv", $"{name}.conv", [x, $"{name}.conv.weight"], Window(side, stride, side / 2));
        string[] inputs = [x, $"{bn}.weight", $"{bn}.bias", $"{bn}.running_mean", $"{bn}.running_var"];
        x = Add("BatchNormalization", bn, inputs, new AttributeProto { Name = "epsilon", F = 1e-3f });
        return Add("Relu", name, [x]);
    }

    private string Pool(string name, string x, int side, int stride, int pad = 0) =>
        Add("MaxPool", name, [x], [.. Window(side, stride, pad), new AttributeProto { Name = "ceil_mode", I = 1 }]);
}
