namespace Lnst.Nodes.Networks;

/// <summary>The pretrained image network whose features define a style: ResNet-18, which comes with Lnst.</summary>
[Node("network", "Networks", Title = "Network")]
public sealed class LoadNetwork : FrameNode<Network>
{
    internal static string PackagedPath { get; } = Path.Combine(AppContext.BaseDirectory, "networks", "ResNet18.onnx");

    /// <inheritdoc/>
    protected override IEnumerable<string> Validate() =>
        File.Exists(PackagedPath) ? [] : [$"The network {PackagedPath} is missing. Build or install Lnst again."];

    /// <inheritdoc/>
    protected override Network Process(Frame frame) => new(PackagedPath, Family.PackagedResNet, Context.Device());
}
