using Lnst.Nodes.Export;

namespace Lnst.Nodes.Wedges;

/// <summary>The graph of one tile, checked and compiled.</summary>
/// <param name="Values">The value of each varied name, as it was given.</param>
/// <param name="Settings">The fixed settings and then those values, with absolute paths.</param>
/// <param name="Plan">The whole graph.</param>
internal sealed record Combination(
    OrderedDictionary<string, string> Values, IReadOnlyList<string> Settings, GraphPlan Plan)
{
    /// <exception cref="GraphException">A setting or the graph has an error.</exception>
    public static Combination Compile(
        GraphDocument graph, NodeCatalogue catalogue, IEnumerable<string> fixedSettings,
        OrderedDictionary<string, string> values, string folder)
    {
        var resolved = new List<string>();
        foreach (string setting in fixedSettings.Concat(values.Select(value => $"{value.Key}={value.Value}")))
        {
            graph = graph.WithSettings(catalogue, [setting], folder);
            string name = setting.Split('=')[0].Trim();
            resolved.Add($"{name}={graph.SettingOf(catalogue, name)}");
        }

        return new(values, resolved, GraphPlan.Compile(graph, catalogue, error => error is InvalidFileException));
    }

    /// <summary>The graph's first Export Preview, writing into the tile's own folder.</summary>
    /// <exception cref="NodeException">The graph runs none.</exception>
    public PlannedNode PreviewInto(string folder)
    {
        PlannedNode preview = Plan.Nodes.FirstOrDefault(node => node.Type.Class == typeof(ExportPreview))
            ?? throw new NodeException(
                "A wedge shows what an Export Preview node writes, and this graph runs none. Add or enable one.");
        var parameters = preview.Parameters.ToDictionary(entry => entry.Key, entry => entry.Key.Name switch
        {
            "name" => $"{folder}/frame",
            "animation" when entry.Value is not "" => $"{folder}/animation.png",
            _ => entry.Value,
        });
        return new PlannedNode(preview.Id, preview.Type, parameters, preview.Inputs);
    }
}
