using System.Text.Json.Nodes;
using Lnst.Editor.Dialogs;
using Lnst.Editor.Editing;
using Lnst.Editor.Layout;

namespace Lnst.Editor.Canvas;

/// <summary>What the Edit menu and the canvas's keys do to the selection.</summary>
internal sealed partial class ItemCommands(
    GraphSession session, GraphViewModel graph, Desktop desktop, StatusLine status)
{
    /// <summary>The items have been rearranged, and the view should show them all.</summary>
    public event Action? Arranged;

    private NodeItem[] Nodes => [.. graph.SelectedItems.SelectMany(item => item.Movers).OfType<NodeItem>().Distinct()];

    private string[] Notes => [.. graph.SelectedItems.OfType<NoteItem>().Select(note => note.Id)];

    [RelayCommand]
    private void SelectAll() => graph.Select(graph.Items);

    [RelayCommand]
    private void ItemsDragCompleted(Drop drop) => session.Apply(drop.Splice is null ? "move" : "insert", document =>
    {
        IReadOnlyList<CanvasItem> moved = drop.Moved;

        // Nodes without a position are pinned too, or the next opening would lay them out somewhere else.
        document = document.WithPositions(graph.Nodes
            .Where(node => moved.Contains(node) || document.Find(node.Id)!.Position is null)
            .ToDictionary(node => node.Id, node => node.Location));
        foreach (NoteItem note in moved.OfType<NoteItem>())
        {
            JsonArray position = note.Location.ToJson();
            document = document.WithAnnotation(GraphTree.NotesKey, note.Id, GraphTree.PositionKey, position);
        }

        document = WithKnots(document, moved, keep: _ => true);
        return drop.Splice?.Into(document) ?? document;
    });

    /// <summary>Deleting a frame leaves its nodes.</summary>
    [RelayCommand]
    private void Delete() => Remove([.. graph.SelectedItems]);

    [RelayCommand]
    private void Bypass()
    {
        bool bypass = Nodes.Any(node => !node.IsBypassed);
        session.Apply("bypass", document => document.WithBypassed(Nodes.Select(node => node.Id), bypass));
    }

    [RelayCommand]
    private void Duplicate()
    {
        double height = graph.SelectedItems.Aggregate(default(Rect), (all, item) => all.Union(item.Bounds)).Height;
        Insert("duplicate", Selection(), NodeShape.Snapped(new Point(20, height + 20)), keepFeeds: true);
    }

    [RelayCommand]
    private Task Copy() =>
        graph.SelectedItems.Count > 0 ? desktop.WriteClipboard(GraphClipboard.ToText(Selection())) : Task.CompletedTask;

    [RelayCommand]
    private async Task Cut()
    {
        CanvasItem[] chosen = [.. graph.SelectedItems.Union(Nodes)];
        await Copy();
        Remove(chosen);
    }

    [RelayCommand]
    private async Task Paste()
    {
        try
        {
            string text = await desktop.ReadClipboard() ?? "";
            GraphDocument clipping = GraphClipboard.FromText(text, session.Document, session.Catalogue);
            Insert("paste", clipping, NodeShape.Snapped(graph.MouseLocation - GraphClipboard.Corner(clipping)), false);
        }
        catch (GraphException)
        {
            status.ShowError("The clipboard holds no nodes. Copy some first.");
        }
    }

    [RelayCommand]
    private void AddFrame()
    {
        if (Nodes.Length == 0)
        {
            status.ShowError("Select the nodes to put a frame around.");
            return;
        }

        string id = session.Document.FreeAnnotationId(GraphTree.FramesKey);
        session.Apply("add frame", document => document.WithFrame(id, [.. Nodes.Select(node => node.Id)]));
        graph.Select(graph.Items.OfType<FrameItem>().Where(frame => frame.Id == id));
    }

    [RelayCommand]
    private void AddNote()
    {
        string id = session.Document.FreeAnnotationId(GraphTree.NotesKey);
        session.Apply("add note", document => document
            .WithAnnotation(GraphTree.NotesKey, id, "text", "Note")
            .WithAnnotation(
                GraphTree.NotesKey, id, GraphTree.PositionKey, NodeShape.Snapped(graph.MouseLocation).ToJson()));
        graph.Select(graph.Items.OfType<NoteItem>().Where(note => note.Id == id));
    }

    [RelayCommand]
    private async Task Arrange()
    {
        GraphDocument tangled = session.Document;
        Dictionary<string, Point> places = await Task.Run(() => AutoLayout.Of(tangled, session.Catalogue));
        // An edit in the meantime wins.
        if (session.Document != tangled)
            return;
        session.Apply("arrange", document => document.WithoutKnots().WithPositions(places));
        Arranged?.Invoke();
    }

    private GraphDocument Selection() =>
        GraphClipboard.Copy(session.Document, Nodes.ToDictionary(node => node.Id, node => node.Location), Notes);

    private void Insert(string label, GraphDocument clipping, Vector shift, bool keepFeeds)
    {
        HashSet<CanvasItem> before = [.. graph.Items];
        session.Apply(label, document => GraphClipboard.Paste(document, clipping, shift, keepFeeds));
        graph.Select(graph.Items.Except(before));
    }

    private void Remove(CanvasItem[] items) => session.Apply("delete", document =>
    {
        document = WithKnots(document, items, keep: knot => !items.Contains(knot));
        foreach (CanvasItem item in items.Where(item => item is NoteItem or FrameItem))
        {
            string section = item is NoteItem ? GraphTree.NotesKey : GraphTree.FramesKey;
            document = document.WithoutAnnotation(section, item.Id);
        }

        return document.WithoutNodes([.. items.OfType<NodeItem>().Select(node => node.Id)]);
    });

    /// <summary>Writes the knots of every wire that has one among the items.</summary>
    private GraphDocument WithKnots(
        GraphDocument document, IEnumerable<CanvasItem> items, Func<KnotItem, bool> keep) =>
        graph.Connections.Where(wire => wire.Knots.Intersect(items).Any()).Aggregate(document, (edited, wire) =>
            edited.WithKnots(wire.Target.Node.Id, wire.Target.Port!, wire.Knots.Where(keep).Select(k => k.Location)));
}
