using Onnx;

namespace Lnst.Nodes.Networks;

/// <summary>What a network's file does not say, found from its structure. Exporters' names are no guide.</summary>
/// <param name="Name">The family, for the user.</param>
/// <param name="Preprocessing">How such a network usually wants its pictures.</param>
/// <param name="Aliases">Readable names for layers.</param>
/// <param name="StyleLayers">The aliases to use when no layer is named.</param>
internal sealed record Family(
    string Name, Preprocessing Preprocessing, IReadOnlyDictionary<string, string> Aliases, string[] StyleLayers)
{
    private static readonly string[] Blocks = ["3a", "3b", "4a", "4b", "4c", "4d", "4e", "5a", "5b"];

    /// <exception cref="NodeException">The style layers cannot be computed.</exception>
    public static Family Of(NetworkFile file)
    {
        bool caffe = file.Nodes.Any(node => node.OpType == "LRN")
            || file.Writer.Contains("caffe", StringComparison.OrdinalIgnoreCase)
            || file.Writer == "CNTK";
        Preprocessing usual = caffe ? Preprocessing.Caffe : Preprocessing.Torchvision;
        IGrouping<int, string>[] levels = Rectifiers(file);
        if (levels.Length == 0)
        {
            OperatorSupport.Require(file, file.Nodes);
            throw file.Error("it has no convolution followed by a Relu, so no layer to take a style from.");
        }

        Family family = GoogLeNet(file, levels, usual) ?? Vgg(file, levels, usual) ?? Staged(file, levels, usual);
        OperatorSupport.Require(file, file.Behind(family.StyleLayers.Select(alias => family.Aliases[alias])));
        return family;
    }

    /// <summary>The outputs of the ReLUs before the classifier, by how many strides have shrunk the picture.</summary>
    private static IGrouping<int, string>[] Rectifiers(NetworkFile file)
    {
        var level = new Dictionary<string, int> { [file.Input] = 0 };
        foreach (NodeProto node in file.Nodes)
        {
            int[] before = [.. node.Input.Where(level.ContainsKey).Select(name => level[name])];
            if (before.Length > 0 && node.OpType is not ("Gemm" or "MatMul" or "GlobalAveragePool"))
                level[node.Output[0]] = before.Max() + (node.Integers("strides") is [> 1, ..] ? 1 : 0);
        }

        return [.. file.Nodes.Where(node => node.OpType == "Relu").Select(node => node.Output[0])
            .Where(level.ContainsKey).GroupBy(name => level[name]).OrderBy(group => group.Key)];
    }

    private static Family? GoogLeNet(NetworkFile file, IGrouping<int, string>[] levels, Preprocessing usual)
    {
        NodeProto[] mixed = [.. file.Nodes.Where(node => node is { OpType: "Concat", Input.Count: 4 })
            .Where(node => node.Input.All(name => file.Producer(name)?.OpType == "Relu"))];
        string[] stem = [.. levels.Take(2).SelectMany(level => level)];
        if (mixed.Length != Blocks.Length || stem.Length != 3)
            return null;
        Dictionary<string, string> aliases = stem.Select((name, i) => ($"conv2d{i}", name)).ToDictionary();
        foreach (var (block, node) in Blocks.Zip(mixed))
            aliases[$"mixed{block}"] = node.Output[0];

        // torchvision's weights want -1..1. Its exported models convert to that before the first convolution.
        bool direct = file.Nodes.Any(node => node.OpType == "Conv" && node.Input.Contains(file.Input));
        Preprocessing preprocessing = direct && usual == Preprocessing.Torchvision ? Preprocessing.Symmetric : usual;
        return new Family("GoogLeNet", preprocessing, aliases, ["conv2d2", "mixed3b", "mixed4b"]);
    }

    private static Family? Vgg(NetworkFile file, IGrouping<int, string>[] levels, Preprocessing usual)
    {
        if (levels is not [{ Key: 0 }, { Key: 1 }, { Key: 2 }, { Key: 3 }, { Key: 4 }, ..])
            return null;
        bool plain = file.Behind(levels[4]).All(node =>
            node.OpType != "Concat" && node.Input.Count(name => file.Producer(name) is not null) <= 1);
        Dictionary<string, string> aliases = levels.Take(5)
            .SelectMany(level => level.Select((name, i) => ($"conv{level.Key + 1}_{i + 1}", name))).ToDictionary();
        return plain ? new Family("VGG", usual, aliases, ["conv2_1", "conv3_1"]) : null;
    }

    /// <summary>Layers inside residual blocks give mush, so the style is taken at the ends of the stages.</summary>
    private static Family Staged(NetworkFile file, IGrouping<int, string>[] levels, Preprocessing usual)
    {
        var aliases = new Dictionary<string, string>();
        string[] stages = [.. levels.Select((_, i) => i == 0 ? "stem" : $"stage{i}")];
        foreach (var (stage, level) in stages.Zip(levels))
        {
            aliases[stage] = level.Last();
            foreach (var (i, name) in level.SkipLast(1).Index())
                aliases[$"{stage}_{i + 1}"] = name;
        }

        bool residual = file.Nodes.Any(node =>
            node.OpType == "Add" && node.Input.All(name => file.Producer(name) is not null));
        string[] style = stages.Length == 1 ? stages : [.. stages.Skip(1).Take(3)];
        return new Family(residual ? "ResNet" : "unknown family", usual, aliases, style);
    }
}
