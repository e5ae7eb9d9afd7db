using System.Text.Json;
using System.Text.Json.Nodes;
using Lnst.Editor.Editing;

namespace Lnst.Editor.Inspector;

/// <summary>What a field edits: one parameter of one node, or all the targets of an exposed parameter.</summary>
internal sealed record FieldSource(
    FieldContext Context,
    string Label,
    string Help,
    IReadOnlyList<(string Id, NodeParameter Parameter)> Targets,
    bool IsOnNode)
{
    /// <summary>For a parameter that a group exposes, how the graph round the group names it.</summary>
    public string? Alias { get; init; }

    /// <summary>For an exposed parameter, its name in the graph or the group that exposes it.</summary>
    public string? Name { get; init; }
}

/// <summary>A parameter as text, with what all parameters have: reset, exposure and wedging.</summary>
internal partial class ParameterField(FieldSource source) : Field(source.Label, source.Help)
{
    public NodeParameter Parameter => source.Targets[0].Parameter;

    /// <summary>Whether it is shown for its node, and not among the graph's parameters.</summary>
    public bool IsOnNode => source.IsOnNode;

    /// <summary>The default is the node's and not the graph's, so among the graph's only a path is reset.</summary>
    public bool CanReset => (IsOnNode || Parameter.Path != PathKind.None) && !Equals(Value, Parameter.Default);

    public bool IsExposed => IsOnNode && Session.Document.ExposedName(Target) is not null;

    /// <summary>What <c>--set</c> and <c>--vary</c> call it.</summary>
    public string Setting => IsOnNode ? Session.Level.Prefix + Target
        : Session.Level.Trail is [] ? source.Name!
        : $"{string.Join('/', Session.Level.Trail)}.{source.Name}";

    /// <summary>Whether the graph still has its node.</summary>
    public bool Exists =>
        Session.Catalogue.Find(Session.Level.Find(source.Targets[0].Id)?.Type ?? "")?.Parameters.Contains(Parameter)
        ?? false;

    public bool ShowsHelp => Help.Length > 0 && (!IsOnNode || Context.ShowsHelp);

    /// <summary>This field, if it can have keys.</summary>
    public NumberField? Animatable => Parameter.CanAnimate ? this as NumberField : null;

    /// <summary>The name that <c>--set</c> takes.</summary>
    public PlainField Exposure => field ??= new PlainField(
        "Exposed as",
        "The name for --set. Parameters with one name are set together.",
        () => Session.Document.ExposedName(Target) ?? "",
        name => Session.Apply("rename parameter", graph => graph.WithExposed(Target, name, Help)));

    protected FieldContext Context => source.Context;

    protected GraphSession Session => Context.Session;

    /// <summary>
    /// The value or its keys. What the file has wrong counts as the default, and is among the errors.
    /// </summary>
    protected object Value
    {
        get
        {
            try
            {
                return Written is { } json ? Parameter.Read(json, Session.Document.Folder) : Parameter.Default;
            }
            catch (FormatException)
            {
                return Parameter.Default;
            }
        }
    }

    protected JsonElement? Written =>
        Session.Level.Find(source.Targets[0].Id)?.Parameters.TryGetValue(
            Parameter.Name, out JsonElement json) == true
            ? json
            : null;

    private string Target => source.Alias ?? $"{source.Targets[0].Id}.{Parameter.Name}";

    public static ParameterField For(FieldSource source) => source.Targets[0].Parameter switch
    {
        { Path: not PathKind.None } => new PathField(source),
        { Suggestions.Count: > 0 } => new ListField(source),
        { Type.IsEnum: true } => new ChoiceField(source),
        var flag when flag.Type == typeof(bool) => new FlagField(source),
        var text when text.Type == typeof(string) => new ParameterField(source),
        _ => new NumberField(source),
    };

    public override void Refresh()
    {
        base.Refresh();
        Exposure.Refresh();
    }

    /// <summary>The graph as it would be after typing this.</summary>
    /// <exception cref="FormatException">The text is not an acceptable value.</exception>
    public virtual GraphDocument WithText(GraphDocument graph, string text) =>
        Assigned(graph, parameter => parameter.Parse(text));

    /// <summary>Whether this acceptable text is its value now.</summary>
    public virtual bool Has(string text) => NodeParameter.Spell(Value) == NodeParameter.Spell(
        Parameter.Read(JsonElement.Parse(Parameter.Parse(text).ToJsonString()), Session.Document.Folder));

    protected override string Read() => Written is { ValueKind: not JsonValueKind.Object } json && Value is not Enum
        ? json.ToString()
        : NodeParameter.Spell(Value);

    protected override void Write(string text) => Assign(parameter => parameter.Parse(text));

    /// <summary>Gives every target a value, or with null its default.</summary>
    protected GraphDocument Assigned(GraphDocument graph, Func<NodeParameter, JsonNode?> value) =>
        source.Targets.Where(target => graph.Find(graph.Owner(target.Id)) is not null).Aggregate(
            graph, (edited, target) => edited.WithValue(target.Id, target.Parameter.Name, value(target.Parameter)));

    protected void Assign(Func<NodeParameter, JsonNode?> value, object? gesture = null) =>
        Session.Apply($"set {Label.ToLowerInvariant()}", graph => Assigned(graph, value), gesture);

    [RelayCommand]
    private void Reset()
    {
        Assign(_ => null);
        Refresh();
    }

    [RelayCommand]
    private void Wedge() => Context.RequestWedge(this);

    [RelayCommand]
    private void Expose() => Session.Apply("expose parameter", graph => IsExposed
        ? graph.WithoutExposed(Target)
        : graph.WithExposed(
            Target, GraphTree.FreeName(Parameter.Name, name => graph.Exposed.Any(other => other.Name == name)), Help));
}
