using System.Globalization;
using Onnx;

namespace Lnst.Nodes.Networks;

/// <summary>The ONNX operators, attributes and values that <see cref="Translator"/> implements.</summary>
internal static class OperatorSupport
{
    private static readonly Rule[] Window =
    [
        new("kernel_shape"),
        new("pads"),
        new("strides"),
        new("auto_pad", given => given.S.ToStringUtf8() is "" or "NOTSET" or "VALID" or "SAME_UPPER" or "SAME_LOWER"),
    ];

    // Before opset 7 arithmetic broadcasts on request: as NumPy does, unless it names an axis.
    private static readonly Signature Arithmetic = new(2, Flag("broadcast"));

    private static readonly Dictionary<string, Signature> Supported = new()
    {
        ["Add"] = Arithmetic,
        ["AveragePool"] = new(1,
        [
            .. Window, Flag("ceil_mode"), Flag("count_include_pad"),
            new("dilations", given => given.Ints.All(step => step == 1)),
        ]),
        ["BatchNormalization"] = new(
            5, new("epsilon"), new("momentum"), Only("spatial", 1), Only("is_test", 1), Only("training_mode", 0)),
        ["Concat"] = new(1, new Rule("axis")),
        ["Constant"] = new(0, new Rule("value")),
        ["Conv"] = new(2, [.. Window, new("dilations"), new("group")]),
        ["Div"] = Arithmetic,
        ["Dropout"] = new(1, new("ratio"), new("seed"), Only("is_test", 1)),
        ["Gather"] = new(2, new Rule("axis")),
        ["GlobalAveragePool"] = new(1),
        ["Identity"] = new(1),
        ["LRN"] = new(1, new("alpha"), new("beta"), new("bias"), new("size")),

        // The storage order is that of the second output, which is refused.
        ["MaxPool"] = new(1, [.. Window, Flag("ceil_mode"), new("dilations"), Flag("storage_order")]),
        ["Mul"] = Arithmetic,
        ["Relu"] = new(1),
        ["Sub"] = Arithmetic,
        ["Unsqueeze"] = new(1, new Rule("axes")),
    };

    /// <summary>Opset 1's hint that an input may be written over, which changes no value.</summary>
    private static readonly Rule MemoryHint = new("consumed_inputs");

    /// <exception cref="NodeException">One of the operators cannot be translated.</exception>
    public static void Require(NetworkFile file, IEnumerable<NodeProto> nodes)
    {
        foreach (NodeProto node in nodes)
        {
            if (node.Domain is not ("" or "ai.onnx") || !Supported.TryGetValue(node.OpType, out Signature? signature))
            {
                throw file.Error($"the operator {$"{node.Domain}.{node.OpType}".TrimStart('.')}, which makes "
                    + $"'{node.Output[0]}', is not supported. Lnst runs {string.Join(", ", Supported.Keys)}.");
            }

            if (node.Input.TakeWhile(name => name.Length > 0).Count() < signature.LeastInputs)
                throw file.Error($"it is damaged: the {node.OpType} '{node.Output[0]}' lacks an input.");
            if (node.Attribute.FirstOrDefault(given => !signature.Allows(given)) is { } refused)
            {
                throw file.Error($"the {node.OpType} '{node.Output[0]}' has the attribute {Spell(refused)}, which is "
                    + "not supported. Export the network without it, or use only layers before this one.");
            }

            if (node.Input.FirstOrDefault(name => (file.Producer(name)?.Output[0] ?? name) != name) is { } extra)
            {
                throw file.Error($"'{extra}' is a further output of a {file.Producer(extra)!.OpType}, and Lnst "
                    + $"computes only the first. Use only layers before '{node.Output[0]}'.");
            }
        }
    }

    private static Rule Flag(string name) => new(name, given => given.I is 0 or 1);

    private static Rule Only(string name, long value) => new(name, given => given.I == value);

    private static string Spell(AttributeProto given) => given.Name + given.Type switch
    {
        AttributeProto.Types.AttributeType.Int => $" = {given.I}",
        AttributeProto.Types.AttributeType.Ints => $" = [{string.Join(", ", given.Ints)}]",
        AttributeProto.Types.AttributeType.Float => string.Create(CultureInfo.InvariantCulture, $" = {given.F}"),
        AttributeProto.Types.AttributeType.String => $" = {given.S.ToStringUtf8()}",
        _ => "",
    };

    /// <summary>An attribute, and which of its values are implemented. Null stands for all.</summary>
    private sealed record Rule(string Name, Func<AttributeProto, bool>? Accepts = null);

    private sealed record Signature(int LeastInputs, params Rule[] Rules)
    {
        public bool Allows(AttributeProto given) =>
            Rules.Append(MemoryHint).Any(rule => rule.Name == given.Name && (rule.Accepts?.Invoke(given) ?? true));
    }
}
