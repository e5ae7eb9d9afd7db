using System.Text.Json;

namespace Lnst.Graph;

/// <summary>
/// Applies <c>NAME=VALUE</c> settings, where the name is an exposed parameter or <c>nodeId.parameter</c>. A node
/// in a group is named by its path, or by the end of it where no other node's ends so.
/// </summary>
public static class GraphSettings
{
    /// <summary>A copy of the document with the settings applied in order.</summary>
    /// <param name="document">The graph.</param>
    /// <param name="catalogue">Gives each parameter's type.</param>
    /// <param name="settings">Each as <c>NAME=VALUE</c>.</param>
    /// <param name="folder">The folder that relative paths in the settings start from.</param>
    /// <exception cref="GraphException">Lists every setting that is misspelt or out of range.</exception>
    public static GraphDocument WithSettings(
        this GraphDocument document, NodeCatalogue catalogue, IEnumerable<string> settings, string folder = ".")
    {
        var errors = new List<GraphFault>();
        var expansion = GraphExpansion.Of(document, catalogue);
        foreach (string setting in settings)
        {
            try
            {
                if (setting.Split('=', 2) is not [var name, var value])
                    throw new FormatException("it has no value. Write NAME=VALUE.");
                foreach (ParameterTarget target in TargetsOf(expansion.Written, expansion.Graph, name.Trim()))
                {
                    NodeParameter? parameter = Locate(expansion, catalogue, target.Path, target.Name).Parameter;
                    document = Assign(document, target.Path, parameter, value, Path.GetFullPath(folder));
                }
            }
            catch (FormatException failure)
            {
                errors.Add(new GraphFault(null, $"setting {setting}: {failure.Message}"));
            }
        }

        // A group that cannot be read may be why a name is unknown.
        return errors.Count == 0
            ? document
            : throw new GraphException(document.FilePath, [.. expansion.Errors, .. errors]);
    }

    /// <summary>
    /// The present value of an exposed parameter or <c>nodeId.parameter</c>, as a setting spells it.
    /// </summary>
    /// <exception cref="FormatException">The name means nothing in this graph.</exception>
    public static string SettingOf(this GraphDocument document, NodeCatalogue catalogue, string name)
    {
        var expansion = GraphExpansion.Of(document, catalogue);
        ParameterTarget first = TargetsOf(document, expansion.Graph, name)[0];
        (NodeEntry node, NodeParameter? parameter) = Locate(expansion, catalogue, first.Path, first.Name);
        return NodeParameter.Spell(
            parameter is null ? node.Bypass
            : node.Parameters.TryGetValue(parameter.Name, out JsonElement json)
                ? ParameterReader.FromJson(parameter, json, document.Folder)
            : parameter.Default);
    }

    /// <summary>Whether a setting that has been applied reaches only nodes that do not run.</summary>
    public static bool Ignores(this GraphPlan plan, string setting) =>
        // An empty value can itself be what turns a node over to its fallback.
        setting.Split('=', 2) is [var name, { Length: > 0 }]
        && TargetsOf(plan.Document, plan.Expanded, name.Trim()).TrueForAll(
            target => target.Name != NodeEntryKeys.Bypass && plan.Nodes.All(node => node.Id != target.Path));

    /// <summary>The node and parameter that a target names; the parameter is null for <c>nodeId.bypass</c>.</summary>
    /// <exception cref="FormatException">There is no such node or parameter.</exception>
    internal static (NodeEntry Node, NodeParameter? Parameter) Locate(
        GraphExpansion expansion, NodeCatalogue catalogue, string id, string name)
    {
        NodeEntry node = expansion.Find(id) ?? throw new FormatException(
            $"there is no node '{id}'. {Suggestion.For(id, NamesLike(id, expansion), "Check its id.")}");
        if (name == NodeEntryKeys.Bypass)
            return (node, null);

        NodeType type = catalogue.Find(node.Type)
            ?? throw new FormatException($"node '{id}' has the unknown type '{node.Type}'. Correct that first.");
        IEnumerable<string> names = type.Parameters.Select(p => p.Name).Append(NodeEntryKeys.Bypass);
        return (node, type.FindParameter(name) ?? throw new FormatException(
            $"node '{id}' has no parameter '{name}'. "
            + Suggestion.For(name, names, $"See `lnst nodes {type.Name}`.")));
    }

    private static IEnumerable<string> NamesLike(string id, GraphExpansion expansion) =>
        expansion.Graph.Nodes.Select(node => node.Id).Concat(expansion.Groups.Keys)
            .Select(path => id.Contains('/') ? path : path.Split('/')[^1]).Distinct();

    private static List<ParameterTarget> TargetsOf(GraphDocument document, GraphDocument expanded, string name)
    {
        if (document.Exposed.FirstOrDefault(exposed => exposed.Name == name) is { } alias)
            return [.. alias.Targets.SelectMany(target => GroupDefinition.Follow(document, target))];
        if (name.Split('.', 2) is [var id, var parameter])
            return GroupDefinition.Follow(document, $"{PathOf(id, document, expanded)}.{parameter}");
        string advice = Suggestion.For(name, document.Exposed.Select(e => e.Name), "Write nodeId.parameter.");
        throw new FormatException($"the graph exposes no parameter '{name}'. {advice}");
    }

    private static string PathOf(string id, GraphDocument document, GraphDocument expanded)
    {
        if (document.Find(id) is not null || expanded.Find(id) is not null)
            return id;
        string end = $"/{id}";
        string[] paths =
            [.. expanded.Nodes.Select(node => node.Id).Where(path => path.EndsWith(end, StringComparison.Ordinal))];
        return paths.Length > 1
            ? throw new FormatException($"several nodes are called '{id}'. Choose from: {string.Join(", ", paths)}.")
            : paths.FirstOrDefault(id);
    }

    private static GraphDocument Assign(
        GraphDocument document, string id, NodeParameter? parameter, string text, string folder)
    {
        if (parameter is null)
        {
            return document.WithBypass(
                id,
                ParameterReader.ParseFlag(text) ?? throw new FormatException("'bypass' must be true or false."));
        }

        object value = ParameterReader.FromText(parameter, text, folder);
        return document.WithParameter(id, parameter.Name, ParameterReader.ToJson(value));
    }
}
