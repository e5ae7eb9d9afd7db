using Google.Protobuf;
using Lnst.Nodes.Networks;
using Microsoft.ML.OnnxRuntime;
using Onnx;

namespace Lnst.Nodes.Tests;

public sealed class OnnxRuntimeTests : IDisposable
{
    private readonly Lab lab = new();
    private readonly ScratchFolder folder = new();

    [Fact]
    public void The_packaged_ResNet_agrees_and_has_the_names_of_its_stages()
    {
        Network network = lab.Run(new LoadNetwork())[0];
        Assert.Equal(["ReLU283_Output_0", "ReLU315_Output_0", "ReLU347_Output_0"], network.Resolve(""));
        var model = ModelProto.Parser.ParseFrom(File.ReadAllBytes(LoadNetwork.PackagedPath));
        model.Graph.ValueInfo.Clear();
        model.Graph.Input[0].Type.TensorType.Shape = null;
        model.Graph.Node.RemoveAt(model.Graph.Node.Count - 1);

        // The stages let the pooling go before the ReLU. The last list reads what could be written over.
        Agree(model, network, Caffe, "stage1,stage2,stage3,stage4", 96, 64);
        Agree(model, network, Caffe, "stage1,stage2,stage3,stage4", 448, 256);
        Agree(model, network, Caffe, "BatchNormalization251_Output_0,stem,Plus267_Output_0,stage1_1,stage1", 32, 48);
        HasTrueGradient(network);
    }

    [Fact]
    public void Vgg19_is_recognised_and_agrees()
    {
        var seeded = SeededModel.Vgg19();
        Network network = Load(seeded);
        Assert.Equal(["Relu6", "Relu11"], network.Resolve(""));
        Agree(seeded.Model, network, Torchvision, "conv1_1,conv2_1,conv3_1,conv5_4", 45, 38);
        HasTrueGradient(network);
    }

    [Fact]
    public void A_networks_memory_follows_the_outputs_of_its_convolutions_for_each_pixel()
    {
        double Outputs(string path) => FeatureMemory.BytesPerPixel(NetworkFile.Read(path)) / 15;

        Assert.Equal(64 / 4 + 4 * 64 / 16 + 5 * 128 / 64 + 5 * 256 / 256, Outputs(LoadNetwork.PackagedPath));
        Assert.Equal(2 * 64 + 2 * 128 / 4 + 256 / 16, Outputs(SeededModel.Vgg19().Save(folder["model.onnx"])));
    }

    [Fact]
    public void GoogLeNet_is_recognised_and_agrees()
    {
        var seeded = SeededModel.GoogLeNet();
        Network network = Load(seeded);
        Assert.Equal(["Relu7", "Concat37", "Concat66"], network.Resolve(""));
        Agree(seeded.Model, network, Caffe, "conv2d2,mixed3b,mixed4b,mixed5b", 75, 64);
        HasTrueGradient(network);

        Tensor picture = lab.Uniform(0, 1, 1, 3, 32, 32);
        Tensor unrectified = network.Unrectified(picture, "Concat37");
        Assert.True(Lab.Scalar(unrectified.min()) < 0);
        Lab.Near(network.Features(picture, ["Concat37"])[0], unrectified.relu());
    }

    [Fact]
    public void The_rarer_operators_and_paddings_agree()
    {
        var model = new SeededModel();
        string Plane(long index) => model.Node("Unsqueeze",
        [
            model.Node("Gather", [SeededModel.Input, model.Weight(tensor(index))], ("axis", 1L)),
            model.Weight(tensor([1L])),
        ]);
        string x = model.Node("Concat", [Plane(2), Plane(0), Plane(1)], ("axis", 1L));
        x = model.Node("Div", [model.Node("Sub", [x, model.Weight(rand(3, 1, 1))]), model.Weight(rand(3, 1, 1) + 1)]);
        x = model.Node("Mul", [x, model.Weight(tensor(2f))]);
        x = model.Node("Relu", [model.Node("Conv", [x, model.Weight(randn(4, 3, 4, 3))], ("auto_pad", "SAME_LOWER"))]);
        long[] uneven = [2, 1];
        string[] layers =
        [
            model.Pool("AveragePool", x, 3, 2, [0, 1, 1, 1]),
            model.Pool("AveragePool", x, 3, 2, [1, 1, 1, 1], ("count_include_pad", 1L)),
            model.Pool("MaxPool", x, 3, 2, [0, 0, 0, 0], ("ceil_mode", 1L)),
            model.Pool("MaxPool", x, 2, 2, [0, 0, 1, 1], ("ceil_mode", 1L)),
            model.Node("Conv", [x, model.Weight(randn(4, 2, 3, 3))], ("group", 2L), ("dilations", uneven)),
            model.Node("Conv", [x, model.Weight(randn(2, 4, 3, 3))], ("auto_pad", "SAME_UPPER"), ("strides", uneven)),
            model.Node("BatchNormalization", [x, .. Enumerable.Range(0, 4).Select(_ => model.Weight(rand(4) + 0.5f))]),
            model.Node("Add", [model.Node("GlobalAveragePool", [x]), model.Node("Dropout", [x])]),
            model.Node("Identity", [x]),
        ];
        Network network = Load(model, Preprocessing.Centred);
        Agree(model.Model, network, rgb => rgb * 255 - 117, string.Join(',', layers), 20, 17);
    }

    public void Dispose()
    {
        lab.Dispose();
        folder.Dispose();
    }

    private static Tensor Caffe(Tensor rgb) => rgb.flip(1) * 255 - tensor([103.06f, 115.90f, 123.15f]).view(3, 1, 1);

    private static Tensor Torchvision(Tensor rgb) =>
        (rgb - tensor([0.485f, 0.456f, 0.406f]).view(3, 1, 1)) / tensor([0.229f, 0.224f, 0.225f]).view(3, 1, 1);

    private Network Load(SeededModel model, Preprocessing preprocessing = Preprocessing.Auto) =>
        lab.Run(new LoadNetwork { Path = model.Save(folder["model.onnx"]), Preprocessing = preprocessing })[0];

    /// <summary>Compares layers on two views, in colour and in grey.</summary>
    private void Agree(
        ModelProto model, Network network, Func<Tensor, Tensor> preprocess, string names, int height, int width)
    {
        IReadOnlyList<string> layers = network.Resolve(names);
        model.Graph.Output.Clear();
        model.Graph.Output.AddRange(layers.Select(layer => new ValueInfoProto { Name = layer }));
        using var options = new SessionOptions
        {
            IntraOpNumThreads = 1,
            GraphOptimizationLevel = GraphOptimizationLevel.ORT_DISABLE_ALL,
            LogSeverityLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_ERROR,
        };
        OrtEnv.Instance().DisableTelemetryEvents();
        using var session = new InferenceSession(model.ToByteArray(), options);
        using var run = new Microsoft.ML.OnnxRuntime.RunOptions();
        foreach (int channels in (int[])[3, 1])
        {
            Tensor pictures = lab.Uniform(0, 1, 2, channels, height, width);
            Tensor input = preprocess(pictures.expand(-1, 3, -1, -1));
            using var value = OrtValue.CreateTensorValueFromMemory(input.Download<float>().ToArray(), input.shape);
            using var results = session.Run(run, [model.Graph.Input[0].Name], [value], [.. layers]);
            foreach (var (result, ours) in results.Zip(network.Features(pictures, layers)))
            {
                long[] shape = result.GetTensorTypeAndShape().Shape;
                Lab.Near(Layout.Upload(result.GetTensorDataAsSpan<float>(), CPU, shape), ours);
            }
        }
    }

    private void HasTrueGradient(Network network)
    {
        Tensor Energy(Tensor pictures) => network.Features(pictures, network.Resolve(""))
            .Select(features => features.to(float64).square().mean()).Aggregate((a, b) => a + b);
        foreach (int channels in (int[])[3, 1])
        {
            Tensor at = lab.Uniform(0, 1, 1, channels, 32, 48);
            Tensor leaf = at.detach().requires_grad_();
            Tensor gradient = autograd.grad([Energy(leaf)], [leaf])[0];
            Tensor direction = (gradient.sign() + lab.Uniform(-1, 1, at.shape)) * 3e-4f;
            Lab.IsGradient(Energy, at, gradient, direction);
        }
    }
}
