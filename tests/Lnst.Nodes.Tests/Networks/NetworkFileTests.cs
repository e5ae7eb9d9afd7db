using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using Google.Protobuf;
using Lnst.Nodes.Networks;
using Onnx;

namespace Lnst.Nodes.Tests;

public sealed class NetworkFileTests : IDisposable
{
    private readonly Lab lab = new();
    private readonly ScratchFolder folder = new();

    private string FilePath => folder["network.bin"];

    [Fact]
    public void An_unsupported_operator_is_named_where_a_layer_needs_it()
    {
        var model = new SeededModel();
        string head = model.Node("Softmax", [model.Unit(SeededModel.Input, 4, 3)]);
        Network network = Load(model);
        Assert.Contains("operator Softmax", Assert.Throws<NodeException>(() => network.Resolve(head)).Message);
        Assert.Contains("Use stem", Assert.Throws<NodeException>(() => network.Resolve("conv9")).Message);

        model.Unit(head, 4, 3);
        Assert.Contains("operator Softmax", Refusal(model.Model.ToByteArray()));
    }

    [Theory]
    [InlineData("AveragePool", "dilations", new long[] { 2, 2 }, "dilations = [2, 2]")]
    [InlineData("MaxPool", "auto_pad", "SAME", "auto_pad = SAME")]
    [InlineData("MaxPool", "ceil_mode", 2L, "ceil_mode = 2")]
    [InlineData("Conv", "ceil_mode", 1L, "ceil_mode = 1")]
    [InlineData("BatchNormalization", "training_mode", 1L, "training_mode = 1")]
    [InlineData("BatchNormalization", "spatial", 0L, "spatial = 0")]
    [InlineData("Add", "axis", 1L, "axis = 1")]
    [InlineData("Relu", "alpha", 0.5f, "alpha = 0.5")]
    [InlineData("Constant", "value_float", 2f, "value_float = 2")]
    public void An_attribute_that_is_not_implemented_is_named(string type, string name, object value, string spelt)
    {
        var model = new SeededModel();
        string x = model.Unit(SeededModel.Input, 4, 3);
        string odd = model.Node(type, [x, x, x, x, x], (name, value));
        model.Unit(odd, 4, 3);

        Assert.Contains($"the {type} '{odd}' has the attribute {spelt},", Refusal(model.Model.ToByteArray()));
    }

    [Fact]
    public void A_second_output_is_not_taken_for_the_first()
    {
        var model = new SeededModel();
        string pooled = model.Pool("MaxPool", model.Unit(SeededModel.Input, 4, 3), 2, 2, [0, 0, 0, 0]);
        model.Model.Graph.Node[^1].Output.Add("indices");
        model.Unit(model.Node("Add", [pooled, "indices"]), 4, 3);

        Assert.Contains("'indices' is a further output of a MaxPool", Refusal(model.Model.ToByteArray()));
    }

    [Theory]
    [InlineData("", "neither an ONNX model")]
    [InlineData("These are notes, and no network.", "neither an ONNX file")]
    [InlineData("PK\u0003\u0004 and no more", "damaged archive")]
    [InlineData("\u0080\u0002}.", "before 1.6")]
    public void A_wrong_file_is_refused_at_validation(string content, string cause) =>
        Assert.Contains(cause, Refusal(Encoding.Latin1.GetBytes(content)));

    [Theory]
    [InlineData("\u0080\u0002cmodels\nClassifier\n)R.", "calls models.Classifier")]
    [InlineData("\u0080\u0004\u0095", "opcode 0x95")]
    [InlineData("\u0080\u0002}.", "not torchvision's vgg19 or googlenet")]
    [InlineData("\u0080\u0002X\u0012\0\0\0features.34.weight.", "lacks 'features.0.weight'")]
    [InlineData(
        "\u0080\u0002X\u0012\0\0\0features.34.weightX\u0011\0\0\0features.0.weightX\u000f\0\0\0features.0.bias"
        + "X\u000a\0\0\0features.0.",
        "lacks 'features.2.weight'")]
    [InlineData("\u0080\u0002X\u00ff\u00ff\u00ff\u00ff", "truncated")]
    public void A_pickle_that_is_not_the_weights_is_refused_unopened(string pickle, string cause)
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        using (Stream entry = archive.CreateEntry("model/data.pkl").Open())
            entry.Write(Encoding.Latin1.GetBytes(pickle));
        Assert.Contains(cause, Refusal(bytes.ToArray()));
    }

    [Fact]
    public void A_weight_that_does_not_fill_its_shape_is_refused()
    {
        SeededModel model = Small();
        model.Model.Graph.Initializer[0].Dims[0] = 1 << 20;
        Assert.Contains("'weight0' has 48 bytes", Refusal(model.Model.ToByteArray()));
    }

    [Fact]
    public void A_network_for_other_pictures_is_refused()
    {
        SeededModel model = Small();
        long[] shape = [1, 224, 224, 3];
        var sides = shape.Select(side => new TensorShapeProto.Types.Dimension { DimValue = side });
        model.Model.Graph.Input[0].Type.TensorType.Shape = new TensorShapeProto { Dim = { sides } };
        Assert.Contains("[1, 224, 224, 3]", Refusal(model.Model.ToByteArray()));
    }

    [Fact]
    public void Weights_may_be_listed_halved_or_kept_in_a_neighbouring_file()
    {
        SeededModel model = Small();
        Tensor pictures = lab.Uniform(0, 1, 1, 3, 8, 8);
        Tensor expected = Style(Load(model), pictures);
        var weights = model.Model.Graph.Initializer;
        Tensor Values(int i) =>
            Layout.Upload(MemoryMarshal.Cast<byte, float>(weights[i].RawData.Span), CPU, [.. weights[i].Dims]);
        weights[1].FloatData.AddRange(Values(1).Download<float>().ToArray());
        weights[1].RawData = ByteString.Empty;
        (weights[3].RawData, weights[3].DataType) = (ByteString.CopyFrom(Values(3).to(float16).bytes), 10);
        File.WriteAllBytes(folder["weights.data"], [0, 0, 0, .. weights[0].RawData]);
        (weights[0].RawData, weights[0].DataLocation) = (ByteString.Empty, TensorProto.Types.DataLocation.External);
        weights[0].ExternalData.Add(new StringStringEntryProto { Key = "location", Value = "weights.data" });
        weights[0].ExternalData.Add(new StringStringEntryProto { Key = "offset", Value = "3" });
        Lab.Near(expected, Style(Load(model), pictures), 1e-3f);

        File.Delete(folder["weights.data"]);
        Assert.Contains("'weights.data', which is missing", Refusal(model.Model.ToByteArray()));
        weights[0].ExternalData[0].Value = "../weights.data";
        Assert.Contains("outside its own folder", Refusal(model.Model.ToByteArray()));
    }

    [Fact]
    public void Any_damage_gives_features_or_a_message_that_names_the_file()
    {
        byte[] sound = Small().Model.ToByteArray();
        Tensor pictures = lab.Uniform(0, 1, 1, 1, 8, 8);
        IEnumerable<byte[]> damaged = Enumerable.Range(0, sound.Length).SelectMany(i => (byte[][])
            [sound[..i], [.. sound[..i], (byte)lab.Random.Next(256), .. sound[(i + 1)..]]]);
        int refused = 0;
        foreach (byte[] bytes in damaged)
        {
            File.WriteAllBytes(FilePath, bytes);
            Exception? fault =
                Record.Exception(() => Style(new Network(FilePath, Preprocessing.Auto, new()), pictures));
            if (fault is null)
                continue;
            Assert.True(fault is NodeException, $"{fault}");
            Assert.StartsWith(FilePath, fault.Message);
            refused++;
        }

        Assert.InRange(refused, sound.Length, 2 * sound.Length);
    }

    [Fact]
    public void A_picture_too_small_for_a_layer_is_explained()
    {
        Network network = Load(Small());
        var fault = Assert.Throws<NodeException>(() => Style(network, zeros(1, 1, 1, 1)));
        Assert.Contains("1 by 1 pixels", fault.Message);
    }

    public void Dispose()
    {
        lab.Dispose();
        folder.Dispose();
    }

    private static SeededModel Small()
    {
        var model = new SeededModel();
        model.Unit(model.Pool("MaxPool", model.Unit(SeededModel.Input, 4, 1), 2, 2, [0, 0, 0, 0]), 2, 1);
        return model;
    }

    private static Tensor Style(Network network, Tensor pictures) =>
        network.Features(pictures, network.Resolve(""))[^1];

    private Network Load(SeededModel model) => lab.Run(new LoadNetwork { Path = model.Save(FilePath) })[0];

    private string Refusal(byte[] content)
    {
        File.WriteAllBytes(FilePath, content);
        string message = Assert.Throws<GraphException>(() => lab.Run(new LoadNetwork { Path = FilePath })).Message;
        Assert.Contains(FilePath, message);
        return message;
    }
}
