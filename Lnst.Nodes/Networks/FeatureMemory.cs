using Onnx;

namespace Lnst.Nodes.Networks;

/// <summary>Estimates, from a network's structure, the memory that a step through its style layers takes.</summary>
internal static class FeatureMemory
{
    /// <summary>An output, its gradient and the layers between, as measured on the packaged network.</summary>
    private const double BytesPerOutput = 15;

    public static double BytesPerPixel(NetworkFile file)
    {
        Family family = Family.Of(file);

        // The picture's pixels to one of a layer's.
        var area = new Dictionary<string, double> { [file.Input] = 1 };
        double outputs = 0;
        foreach (NodeProto node in file.Behind(family.StyleLayers.Select(alias => family.Aliases[alias])))
        {
            double before = node.Input.Select(name => area.GetValueOrDefault(name, 1)).DefaultIfEmpty(1).Max();
            double own = area[node.Output[0]] =
                node.Integers("strides").Aggregate(before, (product, stride) => product * Math.Max(1, stride));
            if (node is { OpType: "Conv", Input: [_, var kernel, ..] } && file.IsWeight(kernel))
                outputs += file.Channels(kernel) / own;
        }

        return BytesPerOutput * outputs;
    }
}
