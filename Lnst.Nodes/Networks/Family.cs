namespace Lnst.Nodes.Networks;

/// <summary>What a network's file does not say: how it wants its pictures, and which layers hold a style.</summary>
/// <param name="Bgr">Whether blue comes first.</param>
/// <param name="Mean">Subtracted from each channel of a picture in 0..1, in the network's order.</param>
/// <param name="Gain">Each channel's factor after that.</param>
/// <param name="Aliases">Readable names for layers.</param>
/// <param name="StyleLayers">The layers to use when none are named.</param>
internal sealed record Family(
    bool Bgr, float[] Mean, float[] Gain, IReadOnlyDictionary<string, string> Aliases, string[] StyleLayers)
{
    /// <summary>Layers inside the residual blocks give mush, so the style is taken at the ends of the stages.</summary>
    public static Family PackagedResNet { get; } = new(
        Bgr: true,
        Mean: [103.06f / 255, 115.90f / 255, 123.15f / 255],
        Gain: [255, 255, 255],
        new Dictionary<string, string>
        {
            ["stem"] = "ReLU253_Output_0",
            ["stage1"] = "ReLU283_Output_0",
            ["stage2"] = "ReLU315_Output_0",
            ["stage3"] = "ReLU347_Output_0",
            ["stage4"] = "ReLU393_Output_0",
        },
        StyleLayers: ["stage1", "stage2", "stage3"]);
}
