using System.Text.Json;

namespace Lnst.Editor.Evaluation;

/// <summary>
/// Numbers each node by what the document says of it and of all above it. Unlike a cache key this needs no run, so
/// the viewer can tell at once whether an edit has put a picture out of date.
/// </summary>
internal sealed class Signatures(NodeCatalogue catalogue)
{
    private readonly Dictionary<string, int> numbers = [];

    public Dictionary<string, int> Of(GraphDocument graph, int seed)
    {
        var signed = new Dictionary<string, int>();
        int Sign(string id)
        {
            // The entry made before descending is what ends a cycle.
            if (graph.Find(id) is not { } node || !signed.TryAdd(id, 0))
                return signed.GetValueOrDefault(id);
            string text = string.Join('\n', (IEnumerable<string>)
            [
                $"{node.Type} {node.Bypass} {seed}",
                .. node.Parameters.Select(p => $"{p.Key}={Meaning(graph, node, p.Key, p.Value)}").Order(),
                .. node.Inputs.Select(wire => $"{wire.Key}<{Sign(wire.Value)}").Order(),
            ]);
            numbers.TryAdd(text, numbers.Count + 1);
            return signed[id] = numbers[text];
        }

        foreach (NodeEntry node in graph.Nodes)
            Sign(node.Id);
        return signed;
    }

    // A path counts as the file that it leads to, which saving into another folder does not change.
    private string Meaning(GraphDocument graph, NodeEntry node, string name, JsonElement value)
    {
        try
        {
            return NodeParameter.Spell(
                catalogue.Find(node.Type)?.FindParameter(name)?.Read(value, graph.Folder) ?? value);
        }
        catch (FormatException)
        {
            return value.GetRawText();
        }
    }
}
