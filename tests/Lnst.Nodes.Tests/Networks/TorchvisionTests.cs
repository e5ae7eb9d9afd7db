using Lnst.Nodes.Networks;
using TorchSharp.PyBridge;

namespace Lnst.Nodes.Tests;

/// <summary>The truth here is TorchSharp's port of torchvision's models, with seeded weights.</summary>
public sealed class TorchvisionTests : IDisposable
{
    private readonly Lab lab = new();
    private readonly ScratchFolder folder = new();

    public TorchvisionTests() => Nnpack.SwitchOff();

    [Fact]
    public void Vgg19_weights_give_the_models_features()
    {
        manual_seed(1);
        using var model = torchvision.models.vgg19(num_classes: 2);
        var (name, features) = model.named_children().First();
        var withoutClassifier = nn.Sequential((name, (nn.Module<Tensor, Tensor>)features));
        Tensor pictures = lab.Uniform(0, 1, 1, 3, 32, 40);
        Tensor input =
            torchvision.transforms.functional.normalize(pictures, [0.485, 0.456, 0.406], [0.229, 0.224, 0.225]);
        Network network = SaveAndLoad(withoutClassifier);
        Assert.Equal(["features.6", "features.11"], network.Resolve(""));
        Lab.Near(withoutClassifier.call(input), network.Features(pictures, ["features.36"])[0], 1e-3f);
        Assert.Equal(15 * 208, FeatureMemory.BytesPerPixel(NetworkFile.Read(folder["weights.pth"])));
    }

    [Fact]
    public void GoogLeNet_weights_give_the_models_features()
    {
        manual_seed(1);
        using var model = torchvision.models.googlenet(num_classes: 2);
        model.eval();
        foreach (var (key, values) in model.state_dict().Where(entry => entry.Value.is_floating_point()))
        {
            _ = values.dim() == 4 ? nn.init.kaiming_normal_(values)
                : key.EndsWith("var", StringComparison.Ordinal) || key.EndsWith("weight", StringComparison.Ordinal)
                    ? nn.init.uniform_(values, 0.5, 1.5)
                    : nn.init.uniform_(values, -0.2, 0.2);
        }

        Tensor pictures = lab.Uniform(0, 1, 1, 3, 75, 64);
        Tensor? expected = null;
        nn.Module last = model.named_children().Single(child => child.name == "inception5b").module;
        ((nn.Module<Tensor, Tensor>)last).register_forward_hook((_, _, output) =>
        {
            expected = output.alias().DetachFromDisposeScope();
            return output;
        });
        model.call(pictures * 2 - 1);
        Network network = SaveAndLoad(model);
        Assert.Equal(["conv3", "inception3b", "inception4b"], network.Resolve(""));
        using (expected)
            Lab.Near(expected!, network.Features(pictures, network.Resolve("mixed5b"))[0], 1e-3f);
    }

    public void Dispose()
    {
        lab.Dispose();
        folder.Dispose();
    }

    private Network SaveAndLoad(nn.Module model)
    {
        model.save_py(folder["weights.pth"]);
        return lab.Run(new LoadNetwork { Path = folder["weights.pth"] })[0];
    }
}
