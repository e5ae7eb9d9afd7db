namespace Lnst.Nodes.Networks;

/// <summary>The pretrained image network whose features define a style: the packaged ResNet-18, or your own.</summary>
[Node("network", "Networks", Title = "Network")]
internal sealed class LoadNetwork : FrameNode<Network>, IHasCost
{
    private double? featureBytes;

    /// <summary>An ONNX file, or the weights of torchvision's vgg19 or googlenet. Empty is ResNet-18.</summary>
    [Parameter(Path = PathKind.File)]
    public string Path { get; init; } = "";

    /// <summary>The form in which the network wants its pictures.</summary>
    [Parameter]
    public Preprocessing Preprocessing { get; init; }

    internal static string PackagedPath { get; } =
        System.IO.Path.Combine(AppContext.BaseDirectory, "networks", "ResNet18.onnx");

    private string ChosenPath => Path.Length > 0 ? Path : PackagedPath;

    /// <inheritdoc/>
    public Cost CostOf(FluidSize input, int? frame)
    {
        featureBytes ??= FeatureMemory.BytesPerPixel(NetworkFile.Read(ChosenPath));
        return new(FluidSize.None with { FeatureBytes = featureBytes.Value });
    }

    /// <inheritdoc/>
    protected override IEnumerable<string> Validate()
    {
        if (Path.Length == 0)
            return File.Exists(PackagedPath) ? [] : [$"The network {PackagedPath} is missing. Install Lnst again."];
        try
        {
            Family.Of(NetworkFile.Read(Path));
            return [];
        }
        catch (NodeException fault)
        {
            return [fault.Message];
        }
    }

    /// <inheritdoc/>
    protected override Network Process(Frame frame)
    {
        var network = new Network(ChosenPath, Preprocessing, Context.Operators());
        if (Path.Length > 0)
        {
            Context.Report($"{System.IO.Path.GetFileName(Path)}: {network.FamilyName}, with {network.Preprocessing} "
                + $"preprocessing. Its style layers are {string.Join(", ", network.StyleLayers)}.");
        }

        return network;
    }
}
