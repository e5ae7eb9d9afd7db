using System.Globalization;
using Lnst.Editor.Canvas;
using Lnst.Editor.Editing;
using Lnst.Editor.Evaluation;
using Lnst.Editor.Theme;
using Lnst.Editor.Timeline;
using Lnst.Nodes;

namespace Lnst.Editor.Inspector;

/// <summary>The fields of the selected item, made from its declaration; with no selection, the graph's own.</summary>
internal sealed partial class InspectorViewModel : ObservableObject
{
    private readonly FieldContext context;
    private readonly GraphViewModel canvas;
    private readonly RunSettings settings;
    private (CanvasItem? Item, string Shape)? built;

    public InspectorViewModel(FieldContext context, GraphViewModel canvas, RunSettings settings)
    {
        this.context = context;
        this.canvas = canvas;
        this.settings = settings;
        Session.Opened += () => built = null;
        Session.Changed += Follow;
        Session.Entered += Follow;
        canvas.SelectedItems.CollectionChanged += (_, _) => Follow();
        context.Timeline.KeyMoved += MoveKeys;
        context.Timeline.PropertyChanged += (_, change) =>
        {
            if (change.PropertyName != nameof(TimelineViewModel.Frame))
                return;
            foreach (Field field in Fields.Where(
                field => field is NumberField { IsAnimated: true } or PathField { Crop: not null }))
            {
                field.Refresh();
            }
        };
    }

    /// <summary>A node has been renamed, from the first path to the second.</summary>
    public event Action<string, string>? Renamed;

    [ObservableProperty]
    public partial string Title { get; private set; } = "";

    [ObservableProperty]
    public partial string Help { get; private set; } = "";

    /// <summary>The inspected node, for its errors.</summary>
    [ObservableProperty]
    public partial NodeItem? Node { get; private set; }

    [ObservableProperty]
    public partial IReadOnlyList<Field> Fields { get; private set; } = [];

    /// <summary>Whether each parameter's help is written out, and not only a tooltip.</summary>
    [ObservableProperty]
    public partial bool ShowsHelp { get; set; }

    private GraphSession Session => context.Session;

    partial void OnShowsHelpChanged(bool value)
    {
        context.ShowsHelp = value;
        Follow();
    }

    private void Follow()
    {
        CanvasItem? item = canvas.SelectedItems.LastOrDefault(selected => selected is not KnotItem);
        GraphDocument? exposing = item is null ? Session.Document : Session.Level.GroupAt(item.Id)?.Body;
        string shape = $"{Session.Name} {Session.Level.Prefix} {exposing?.Json.At(GraphTree.ParametersKey)}";
        shape = exposing is null ? "" : shape;
        if (built != (item, shape))
        {
            built = (item, shape);
            Node = item as NodeItem;
            context.Timeline.ChosenKey = null;
            Fields = item switch
            {
                NodeItem node => [.. NodeFields(node)],
                FrameItem => [Annotation(GraphTree.FramesKey, item.Id, "title")],
                NoteItem => [Annotation(GraphTree.NotesKey, item.Id, "text")],
                _ =>
                [
                    .. Session.Document.Exposed.Select(exposed => Exposed(exposed)).OfType<Field>(),
                    .. Session.Level.Group is null ? GraphFields() : [],
                    Description(),
                ],
            };
        }

        (Title, Help) = item switch
        {
            NodeItem node => (node.Title, node.Face.Help),
            FrameItem => ("Frame", "Drag its title to move its nodes. Deleting it leaves them."),
            NoteItem => ("Note", ""),
            _ => (Wording.Label(Session.Level.Trail.LastOrDefault(Session.Name)), Session.Document.Description),
        };
        foreach (Field field in Fields)
            field.Refresh();
        context.Timeline.Keys = [.. Fields.OfType<NumberField>().SelectMany(field => field.Curve?.Keys.Keys ?? [])];
    }

    private void MoveKeys(int from, int? to)
    {
        try
        {
            Session.Apply(to is null ? "delete keyframe" : "move keyframe", graph =>
                Fields.OfType<NumberField>().Aggregate(graph, (edited, field) => field.WithKeyMoved(edited, from, to)));
        }
        catch (FormatException failure)
        {
            context.Status.ShowError(failure.Message);
        }
    }

    private IEnumerable<Field> NodeFields(NodeItem node)
    {
        foreach (NodeParameter parameter in node.Type?.Parameters ?? [])
        {
            string label = Wording.Label(parameter.Name);
            yield return ParameterField.For(
                new(context, label, parameter.Help, [(node.Id, parameter)], IsOnNode: true));
        }

        foreach (ExposedParameter exposed in Session.Level.GroupAt(node.Id)?.Body.Exposed ?? [])
        {
            string alias = $"{node.Id}.{exposed.Name}";
            if (Exposed(exposed with { Targets = [alias] }, alias) is { } field)
                yield return field;
        }

        yield return new PlainField("Id", "The node's name in the file and for --set.", () => node.Id, id =>
        {
            if (Session.Document.Find(node.Id) is null)
                return;
            Session.Apply("rename", graph => graph.WithPositions([new(node.Id, node.Location)]).Renamed(node.Id, id));
            Renamed?.Invoke(Session.Level.Prefix + node.Id, Session.Level.Prefix + id);
            canvas.Select(canvas.Find(id));
        });
    }

    private PlainField Annotation(string section, string id, string key) => new(
        Wording.Label(key),
        "",
        () => Session.Document.Json.At(GraphTree.EditorKey, section, id, key).Text(),
        text => Session.Apply($"edit {key}", graph => graph.WithAnnotation(section, id, key, text)))
    {
        IsParagraph = section == GraphTree.NotesKey,
    };

    // Targets that lead nowhere are left out here, and are among the errors.
    private Field? Exposed(ExposedParameter exposed, string? alias = null)
    {
        var targets = new List<(string Id, NodeParameter Parameter)>();
        var switched = new List<string>();
        foreach (string target in exposed.Targets.SelectMany(Session.Level.TargetsOf))
        {
            if (target.Split('.', 2) is not [var id, var name] || Entry(id) is not { } node)
                continue;
            if (Session.Catalogue.Find(node.Type)?.FindParameter(name) is { } parameter)
                targets.Add((id, parameter));
            else if (name == "bypass")
                switched.Add(id);
        }

        string label = Wording.Label(exposed.Name);
        if (targets.Count > 0)
        {
            return ParameterField.For(
                new(context, label, exposed.Help, targets, alias is not null) { Alias = alias, Name = exposed.Name });
        }

        return switched.Count == 0 ? null : new SwitchField(
            label,
            exposed.Help,
            () => Entry(switched[0])?.Bypass ?? false,
            on => Session.Apply("bypass", graph => graph.WithBypassed(switched, on)));
    }

    private NodeEntry? Entry(string id) => Session.Document.Find(id) ?? Session.Level.Find(id);

    private IEnumerable<Field> GraphFields()
    {
        yield return new PlainField(
            "Frames to run",
            "The frames that Run computes, as in 7, 1-100 or 1-100x2,120.",
            () => settings.Written("frames"),
            text => settings.Set("frames", text.Length == 0 ? null : text))
        { Placeholder = "All" };
        yield return new MenuField(
            "Quality",
            "How much work Run puts into a frame: a third of the steps, all of them, or twice as many.",
            [.. Enum.GetValues<Quality>().Select(quality => NodeParameter.Spell(quality))],
            () => NodeParameter.Spell(settings.Quality),
            text => settings.Set("quality", text == NodeParameter.Spell(Quality.Default) ? null : text));
        yield return new PlainField(
            "Output folder",
            "Where Run writes its results, relative to the graph's folder.",
            () => settings.Written("out"),
            text => settings.Set("out", text.Length == 0 ? null : text))
        { Placeholder = settings.UsualOutput };
        yield return new PlainField(
            "Seed",
            "The random seed, as --seed sets it.",
            () => settings.Written("seed"),
            text => settings.Set(
                "seed",
                text is "" or "0" ? null
                : int.TryParse(text, CultureInfo.InvariantCulture, out int seed) ? seed
                : text))
        { Placeholder = "0" };
    }

    private PlainField Description() => new(
        "Description",
        "What the graph is for.",
        () => Session.Document.Description,
        text => Session.Apply("describe", graph => graph.Edit(root => root["description"] = text)))
    { IsParagraph = true };
}
