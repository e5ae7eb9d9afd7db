using System.Collections.ObjectModel;
using System.Text.Json;
using Lnst.Editor.Editing;
using Lnst.Editor.Layout;

namespace Lnst.Editor.Canvas;

/// <summary>
/// The document as items and wires. It follows the session, and keeps the items that are still there.
/// </summary>
internal sealed partial class GraphViewModel : ObservableObject
{
    private readonly GraphSession session;

    // Where the nodes stand that the file gives no position, so that opening it need not edit it.
    private readonly Dictionary<string, Point> homes = [];
    private Dictionary<string, NodeItem> nodes = [];

    public GraphViewModel(GraphSession session)
    {
        this.session = session;
        SelectedItems.CollectionChanged += (_, _) => MarkSelection();
        session.Opened += Clear;
        session.Entered += Clear;
        session.Entered += Follow;
        session.Changed += Follow;
    }

    /// <summary>Back to front.</summary>
    [ObservableProperty]
    public partial IReadOnlyList<CanvasItem> Items { get; private set; } = [];

    [ObservableProperty]
    public partial IReadOnlyList<Connection> Connections { get; private set; } = [];

    public ObservableCollection<CanvasItem> SelectedItems { get; } = [];

    [ObservableProperty]
    public partial double ViewportZoom { get; set; } = 1;

    /// <summary>The point of the graph at the canvas's top left.</summary>
    [ObservableProperty]
    public partial Point ViewportLocation { get; set; }

    /// <summary>Where the pointer last was, in the graph.</summary>
    [ObservableProperty]
    public partial Point MouseLocation { get; set; }

    public IReadOnlyCollection<NodeItem> Nodes => nodes.Values;

    public NodeItem? Find(string? id) => id is null ? null : nodes.GetValueOrDefault(id);

    /// <summary>The node that is, or holds, the one that a run calls by this path.</summary>
    public NodeItem? Holder(string? path) => Find(session.Level.Holder(path));

    public void Select(params IEnumerable<CanvasItem?> items)
    {
        CanvasItem[] chosen = [.. items.OfType<CanvasItem>()];
        if (chosen.SequenceEqual(SelectedItems))
            return;
        SelectedItems.Clear();
        foreach (CanvasItem item in chosen)
            SelectedItems.Add(item);
    }

    private void Clear()
    {
        homes.Clear();
        nodes = [];
        Items = [];
        SelectedItems.Clear();
    }

    private void MarkSelection()
    {
        HashSet<CanvasItem> selected = [.. SelectedItems];
        foreach (CanvasItem item in Items)
            item.IsSelected = selected.Contains(item);
    }

    private void Follow()
    {
        GraphDocument graph = session.Document;
        FindHomes(graph);
        nodes = graph.Nodes.ToDictionary(entry => entry.Id, Node);
        Connection[] wires = [.. graph.Nodes.SelectMany(entry => Wires(graph, entry))];
        HashSet<Connector> wired = [.. wires.SelectMany(wire => new[] { wire.Source, wire.Target })];
        foreach (Connector connector in Nodes.SelectMany(node => node.Connectors))
            connector.IsConnected = wired.Contains(connector);

        Items = [.. Frames(graph), .. Notes(graph), .. Nodes, .. wires.SelectMany(wire => wire.Knots)];
        Connections = wires;
        Select(SelectedItems.Select(old => old is NodeItem ? Find(old.Id) : Items.Contains(old) ? old : null));
    }

    private void FindHomes(GraphDocument graph)
    {
        if (graph.Nodes.All(node => node.Position is not null || homes.ContainsKey(node.Id)))
            return;
        double below = graph.Nodes.Select(node => node.Position?.Y + 160).Max() ?? 0;
        foreach ((string id, Point place) in AutoLayout.Of(graph, session.Catalogue, effort: 3000))
            homes.TryAdd(id, place + new Vector(0, below));
    }

    private NodeItem Node(NodeEntry entry)
    {
        NodeType? type = session.Catalogue.Find(entry.Type);
        var face = NodeAppearance.Of(entry, type, session.Level);
        NodeItem node = Find(entry.Id) is { } known && known.Type == type && known.Face.IsLike(face)
            ? known
            : new NodeItem(entry, type, face);
        node.Location = entry.Position is var (x, y) ? new Point(Bounded(x), Bounded(y)) : homes[entry.Id];
        node.Show(entry);
        return node;
    }

    // Beyond this the canvas's arithmetic loses whole pixels.
    private static double Bounded(double coordinate) => Math.Clamp(coordinate, -1e6, 1e6);

    private IEnumerable<Connection> Wires(GraphDocument graph, NodeEntry entry)
    {
        foreach (Connector input in nodes[entry.Id].Inputs)
        {
            if (!entry.Inputs.TryGetValue(input.Port!, out string? wire)
                || Find(GroupFormat.NodeOf(wire))?.OutputOf(wire) is not { } source)
            {
                continue;
            }

            var knots = new List<KnotItem>();
            JsonElement points = graph.Json.At(GraphTree.NodesKey, entry.Id, GraphTree.ReroutesKey, input.Port!);
            foreach (JsonElement point in points.Items())
            {
                string id = $"{entry.Id}.{input.Port}.{knots.Count}";
                knots.Add(Kept<KnotItem>(id) is { } known && known.Port == input ? known : new KnotItem(id, input));
                knots[^1].Location = point.ToPoint();
            }

            yield return new Connection(source, input, knots);
        }
    }

    private IEnumerable<FrameItem> Frames(GraphDocument graph)
    {
        foreach (var entry in graph.Json.At(GraphTree.EditorKey, GraphTree.FramesKey).Members())
        {
            NodeItem[] members =
                [.. entry.Value.At(GraphTree.NodesKey).Items().Select(id => Find(id.Text())).OfType<NodeItem>()];
            if (members.Length == 0)
                continue;
            FrameItem frame = Kept<FrameItem>(entry.Name) ?? new FrameItem(entry.Name);
            frame.Members = members;
            frame.Title = entry.Value.At("title").Text();
            yield return frame;
        }
    }

    private IEnumerable<NoteItem> Notes(GraphDocument graph)
    {
        foreach (var entry in graph.Json.At(GraphTree.EditorKey, GraphTree.NotesKey).Members())
        {
            NoteItem note = Kept<NoteItem>(entry.Name) ?? new NoteItem(entry.Name);
            note.Text = entry.Value.At("text").Text();
            note.Location = entry.Value.At(GraphTree.PositionKey).ToPoint();
            yield return note;
        }
    }

    private T? Kept<T>(string id)
        where T : CanvasItem => Items.OfType<T>().FirstOrDefault(item => item.Id == id);
}
