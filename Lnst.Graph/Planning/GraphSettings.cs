using System.Text.Json;

namespace Lnst.Graph;

/// <summary>
/// Applies <c>NAME=VALUE</c> settings, where the name is an exposed parameter or <c>nodeId.parameter</c>.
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
        var faults = new List<GraphFault>();
        foreach (string setting in settings)
        {
            try
            {
                if (setting.Split('=', 2) is not [var name, var value])
                    throw new FormatException("it has no value. Write NAME=VALUE.");
                foreach (string target in TargetsOf(document, name.Trim()))
                    document = Assign(document, catalogue, target, value, Path.GetFullPath(folder));
            }
            catch (FormatException failure)
            {
                faults.Add(new GraphFault(null, $"setting {setting}: {failure.Message}"));
            }
        }

        return faults.Count == 0 ? document : throw new GraphException(document.FilePath, faults);
    }

    /// <summary>
    /// The present value of an exposed parameter or <c>nodeId.parameter</c>, as a setting spells it.
    /// </summary>
    /// <exception cref="FormatException">The name means nothing in this graph.</exception>
    public static string SettingOf(this GraphDocument document, NodeCatalogue catalogue, string name)
    {
        (NodeEntry node, NodeParameter? parameter) = Locate(document, catalogue, TargetsOf(document, name)[0]);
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
        && TargetsOf(plan.Document, name.Trim()).Select(target => target.Split('.', 2)).All(
            target => target[^1] != NodeEntryKeys.Bypass && plan.Nodes.All(node => node.Id != target[0]));

    /// <summary>The node and parameter that a target names; the parameter is null for <c>nodeId.bypass</c>.</summary>
    /// <exception cref="FormatException">There is no such node or parameter.</exception>
    internal static (NodeEntry Node, NodeParameter? Parameter) Locate(
        GraphDocument document, NodeCatalogue catalogue, string target)
    {
        if (target.Split('.', 2) is not [var id, var name])
            throw new FormatException($"'{target}' names no parameter. Write nodeId.parameter.");
        NodeEntry node = document.Find(id) ?? throw new FormatException(
            $"there is no node '{id}'. {Suggestion.For(id, document.Nodes.Select(n => n.Id), "Check its id.")}");
        if (name == NodeEntryKeys.Bypass)
            return (node, null);

        NodeType type = catalogue.Find(node.Type)
            ?? throw new FormatException($"node '{id}' has the unknown type '{node.Type}'. Correct that first.");
        IEnumerable<string> names = type.Parameters.Select(p => p.Name).Append(NodeEntryKeys.Bypass);
        return (node, type.FindParameter(name) ?? throw new FormatException(
            $"node '{id}' has no parameter '{name}'. "
            + Suggestion.For(name, names, $"See `lnst nodes {type.Name}`.")));
    }

    private static IReadOnlyList<string> TargetsOf(GraphDocument document, string name)
    {
        if (document.Exposed.FirstOrDefault(exposed => exposed.Name == name) is { } alias)
            return alias.Targets;
        if (name.Contains('.'))
            return [name];
        string advice = Suggestion.For(name, document.Exposed.Select(e => e.Name), "Write nodeId.parameter.");
        throw new FormatException($"the graph exposes no parameter '{name}'. {advice}");
    }

    private static GraphDocument Assign(
        GraphDocument document, NodeCatalogue catalogue, string target, string text, string folder)
    {
        (NodeEntry node, NodeParameter? parameter) = Locate(document, catalogue, target);
        if (parameter is null)
        {
            return document.WithBypass(
                node.Id,
                ParameterReader.ParseFlag(text) ?? throw new FormatException("'bypass' must be true or false."));
        }

        object value = ParameterReader.FromText(parameter, text, folder);
        return document.WithParameter(node.Id, parameter.Name, ParameterReader.ToJson(value));
    }
}
