using System.Text.Json.Nodes;
using static Lnst.Editor.Editing.GraphTree;

namespace Lnst.Editor.Editing;

/// <summary>The graph's own names for its nodes' parameters, which <c>--set</c> takes.</summary>
internal static class ExposureEdits
{
    /// <summary>The name under which <c>nodeId.parameter</c> is exposed, or null.</summary>
    public static string? ExposedName(this GraphDocument graph, string target) =>
        graph.Exposed.FirstOrDefault(exposed => exposed.Targets.Contains(target))?.Name;

    /// <summary>Exposes a target under a name. Targets with one name are set together.</summary>
    /// <exception cref="FormatException">The command line could not use the name.</exception>
    public static GraphDocument WithExposed(this GraphDocument graph, string target, string name, string help)
    {
        if (name.Length == 0 || name.AsSpan().ContainsAny(".= "))
            throw new FormatException("A name cannot be empty or hold a space, '.' or '='.");
        if (graph.ExposedName(target) == name)
            return graph;
        return graph.WithoutExposed(target).WithTargets(name, [target], help);
    }

    /// <summary>Adds targets to an exposed parameter, which is made if it is new.</summary>
    public static GraphDocument WithTargets(
        this GraphDocument graph, string name, IEnumerable<string> targets, string help) => graph.Edit(root =>
    {
        if (!root.ContainsKey(ParametersKey))
            root.Insert(root.IndexOf(NodesKey), ParametersKey, new JsonObject());
        JsonObject exposed = root.Section(ParametersKey, name);
        foreach (string target in targets)
            (exposed[TargetsKey] ??= new JsonArray()).AsArray().Add((JsonNode)target);
        exposed["help"] ??= help;
    });

    public static GraphDocument WithoutExposed(this GraphDocument graph, string target) => graph.Edit(
        root => NodeEdits.RedirectLists(root, ParametersKey, TargetsKey, other => other == target ? null : other));
}
