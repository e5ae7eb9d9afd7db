namespace Lnst.Cli.Reference;

/// <summary>The words for a node's declaration that the terminal and the Markdown reference share.</summary>
internal static class NodeWording
{
    public static string Role(NodeType type)
    {
        string output = type.Output is null ? "" : $"Gives {type.Output.Name}. ";
        return output + type.Kind switch
        {
            NodeKind.Source => "Starts a sequence of frames.",
            NodeKind.PerFrame when type.Inputs.All(input => input.FallbackFor is not null) => "Is computed once.",
            NodeKind.PerFrame => "Treats each frame by itself.",
            NodeKind.Sequential => "Carries state from frame to frame.",
            NodeKind.Windowed => "Sees the neighbouring frames.",
            _ => "Writes results.",
        };
    }

    public static string Takes(NodeInput input) =>
        input.FallbackFor is { } parameter ? $"{input.Type.Name}, used while {parameter.Name} is empty"
        : input.IsRequired ? input.Type.Name
        : $"{input.Type.Name}, optional";

    public static string Default(NodeParameter parameter) =>
        NodeParameter.Spell(parameter.Default) is { Length: > 0 } text ? text : "\"\"";

    public static string Help(NodeParameter parameter, Func<string, string> quote) => string.Join(
        ' ',
        parameter.Choices.Where(choice => choice.Help.Length > 0)
            .Select(choice => $"{quote(choice.Name)}: {choice.Help}")
            .Prepend(parameter.Help));
}
