using System.Numerics;
using Lnst.Editor.Canvas;
using Lnst.Editor.Dialogs;
using Lnst.Editor.Editing;
using Lnst.Editor.Evaluation;
using Lnst.Editor.Inspector;
using Lnst.Editor.Timeline;
using Lnst.Nodes.Rendering;
using Lnst.Nodes.Viewing;

namespace Lnst.Editor.Viewer;

/// <summary>The selected node's gizmo, and the edits that are made in the picture.</summary>
internal sealed partial class GizmoViewModel : ObservableObject
{
    private readonly FieldContext context;
    private readonly GraphViewModel canvas;
    private readonly ProblemList problems;
    private readonly ViewerViewModel viewer;

    public GizmoViewModel(FieldContext context, GraphViewModel canvas, ProblemList problems, ViewerViewModel viewer)
    {
        this.context = context;
        this.canvas = canvas;
        this.problems = problems;
        this.viewer = viewer;
        Session.Changed += Refresh;
        canvas.SelectedItems.CollectionChanged += (_, _) => Refresh();
        context.Timeline.PropertyChanged += (_, change) =>
        {
            if (change.PropertyName == nameof(TimelineViewModel.Frame))
                Refresh();
        };
        viewer.PropertyChanged += (_, change) =>
        {
            if (change.PropertyName == nameof(ViewerViewModel.DrawnImage))
                Refresh();
        };
    }

    /// <summary>Null unless the selected node has one, and the picture is of a fluid.</summary>
    [ObservableProperty]
    public partial Gizmo? Gizmo { get; private set; }

    /// <summary>The id of the node whose gizmo it is.</summary>
    public string? Owner { get; private set; }

    private GraphSession Session => context.Session;

    private StatusLine Status => context.Status;

    private NodeItem? Selected => canvas.SelectedItems.OfType<NodeItem>().LastOrDefault();

    private Viewport? Viewport => viewer.DrawnImage?.Viewport;

    /// <summary>
    /// Starts a drag, and gives what takes the handle to a point of the picture. The drag is one step of the history,
    /// and keeps the view that it began in, since it may be moving that very camera.
    /// </summary>
    public Action<Vector2> Grab(Handle handle)
    {
        (string id, Viewport viewport, object gesture) = (Owner!, Viewport!, new object());

        // Keyframes belong at one frame.
        viewer.StayAtFrame();
        return to => Edit(
            $"drag {handle.Name}", graph => With(graph, id, handle.MovedTo(viewport.Drag(handle, to))), gesture);
    }

    /// <summary>
    /// Makes the selected camera, or else the one in use, see a view. A graph that uses none gets one, wired to every
    /// free port that takes it.
    /// </summary>
    public void SetCamera(Shot view)
    {
        if (Viewport is not { } viewport || Session.Catalogue.Types.FirstOrDefault(Is<IAimable>) is not { } usual)
            return;
        string[] used = [.. problems.Planned.Where(node => Is<IAimable>(node.Type)).Select(node => node.Id)];
        NodeItem? camera = Is<IAimable>(Selected?.Type) ? Selected : Reach(used.FirstOrDefault(), usual);
        NodeType type = camera?.Type ?? usual;
        string id = camera?.Id ?? Session.Document.FreeId(type);
        (NodeItem Node, string Port)[] free = camera is not null ? [] : [.. FreePorts(type)];
        Edit("set camera", graph =>
        {
            if (camera is null)
                graph = graph.WithNodeAt(id, type, PlaceFor(free.FirstOrDefault().Node));
            graph = free.Aggregate(graph, (wired, end) => wired.WithWire(id, end.Node.Id, end.Port));
            var aimed = (IAimable)Posed(type, Session.Level.Find(id) ?? graph.Find(id)!);
            return With(graph, id, aimed.AimedAs(view, viewport.Up));
        });
        if (Status.IsError)
            return;
        bool isUsed = free.Length > 0 || used.Contains(Session.Level.Prefix + id);
        viewer.ThroughCamera |= isUsed;
        Status.Say(
            !isUsed ? $"'{id}' has this view, but is not wired to a scene or a render."
            : camera is null ? $"Added '{id}' with this view, for {string.Join(", ", free.Select(end => end.Node.Id))}."
            : $"'{id}' has this view now.");
    }

    private static bool Is<T>(NodeType? type) => type?.Class.IsAssignableTo(typeof(T)) ?? false;

    private Node Posed(NodeType type, NodeEntry entry) =>
        type.InstanceOf(entry, Session.Root.Folder, context.Timeline.Frame);

    /// <summary>Goes to the group that holds the camera at a path, or with none to where one can be wired.</summary>
    private NodeItem? Reach(string? path, NodeType usual)
    {
        if (path is not null)
            Session.Enter(Session.Level.Around(path).Trail);
        else if (!FreePorts(usual).Any())
            Session.Enter([]);
        return canvas.Holder(path);
    }

    private IEnumerable<(NodeItem, string)> FreePorts(NodeType camera) =>
        from node in canvas.Nodes
        from input in node.Face.Inputs
        where input.Type == camera.Output && !Session.Document.Find(node.Id)!.Inputs.ContainsKey(input.Name)
        select (node, input.Name);

    // Above the whole graph, where it covers nothing.
    private Point PlaceFor(NodeItem? consumer) => new(
        (consumer?.Location.X ?? 0) - 190,
        canvas.Nodes.Select(node => node.Location.Y).DefaultIfEmpty().Min() - 80);

    private void Edit(string label, Func<GraphDocument, GraphDocument> edit, object? gesture = null)
    {
        Status.ClearError();
        try
        {
            Session.Apply(label, edit, gesture);
        }
        catch (FormatException failure)
        {
            Status.ShowError(failure.Message);
        }
    }

    /// <summary>As if typed: a parameter that has keys gets one at this frame, if its value changes.</summary>
    private GraphDocument With(GraphDocument graph, string id, IReadOnlyDictionary<string, double> values)
    {
        int digits = Math.Min(15, 4 - (int)Math.Floor(Math.Log10(Math.Min(1, Viewport?.Size ?? 1))));
        if (Session.Catalogue.Find(graph.Find(id)?.Type ?? "") is not { } type)
            return graph;
        foreach ((string name, double value) in values)
        {
            NodeParameter parameter = type.FindParameter(name)
                ?? throw new FormatException($"The gizmo of '{id}' sets '{name}', which is none of its parameters.");
            var field = new NumberField(new FieldSource(context, name, "", [(id, parameter)], IsOnNode: true));
            int kept = parameter.Type == typeof(int) ? 0 : digits;
            double rounded = Math.Clamp(Math.Round(value, kept) + 0, parameter.Min, parameter.Max);
            if (rounded != Math.Round(field.Number, kept))
                graph = field.WithNumber(graph, rounded);
        }

        return graph;
    }

    private void Refresh()
    {
        Gizmo? gizmo = null;
        if (Selected is { Type: { } type } node && Is<IHasGizmo>(type) && Viewport is { } viewport
            && Session.Level.Find(node.Id) is { Bypass: false } entry)
        {
            try
            {
                Node posed = Posed(type, entry);
                using (posed as IDisposable)
                    gizmo = ((IHasGizmo)posed).GizmoIn(viewport);
            }
            catch (Exception failure)
            {
                // A plugin's error must not close the window.
                Status.ShowError($"{node.Title} cannot be drawn: {failure.Message.Split('\n')[0]}");
            }
        }

        (Owner, Gizmo) = (gizmo is null ? null : Selected!.Id, gizmo);
    }
}
