using System.Text.Json;

namespace Lnst.Graph;

/// <summary>A node as its document states it, whether or not any catalogue knows its type.</summary>
/// <param name="Id">Its key in the document.</param>
/// <param name="Type">Its type name.</param>
/// <param name="Parameters">The values the document gives, by name.</param>
/// <param name="Inputs">The id of the node wired to each port, by port name.</param>
/// <param name="Bypass">Whether it is switched off.</param>
/// <param name="Position">Its place in the editor.</param>
/// <param name="Keys">Every key it has, known or not.</param>
public sealed record NodeEntry(
    string Id,
    string Type,
    IReadOnlyDictionary<string, JsonElement> Parameters,
    IReadOnlyDictionary<string, string> Inputs,
    bool Bypass,
    (double X, double Y)? Position,
    IReadOnlyList<string> Keys)
{
    /// <summary>For a group node, the group itself or the path of its file. Null for any other node.</summary>
    public JsonElement? Group { get; init; }

    /// <summary>Whether it stands for an input or an output of the group that it is in.</summary>
    public bool IsPort => Type is GroupFormat.Input or GroupFormat.Output;
}

/// <summary>A graph's own name for one or more node parameters. The value lives in the nodes.</summary>
/// <param name="Name">The name that settings use.</param>
/// <param name="Targets">The parameters it stands for, each as <c>nodeId.parameter</c>.</param>
/// <param name="Help">What it is for.</param>
public sealed record ExposedParameter(string Name, IReadOnlyList<string> Targets, string Help);
