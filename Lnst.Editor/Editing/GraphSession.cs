using System.Text.Json;

namespace Lnst.Editor.Editing;

/// <summary>
/// The open graph and its history. Documents are immutable, so a step of the history is just a document, and no edit
/// needs code of its own to be undone.
/// </summary>
internal sealed partial class GraphSession(NodeCatalogue catalogue) : ObservableObject
{
    public const string Untitled = "untitled";

    private List<(GraphDocument Document, string Label, string[] Trail)> history = [(GraphDocument.Create(), "", [])];
    private int position;
    private int savedPosition;
    private object? openGesture;

    /// <summary>Another graph has been opened. <see cref="Changed"/> follows.</summary>
    public event Action? Opened;

    /// <summary>The document is another one, by an edit, an undo, a save or an opening.</summary>
    public event Action? Changed;

    /// <summary>The canvas has gone into a group, or out of one.</summary>
    public event Action? Entered;

    public NodeCatalogue Catalogue { get; } = catalogue;

    /// <summary>The whole graph, as it is saved and run.</summary>
    public GraphDocument Root => history[position].Document;

    /// <summary>The whole graph with its groups expanded. Its ids are those of a run's events.</summary>
    public GraphDocument Expanded => Level.Expansion.Graph;

    public GraphLevel Level { get => field ??= LevelAt([]); private set; }

    /// <summary>What the canvas shows and edits: the graph, or the group that has been entered.</summary>
    public GraphDocument Document => Level.Document;

    /// <summary>The file's name without its extension, or that of the template.</summary>
    public string Name { get; private set; } = Untitled;

    public bool IsDirty => position != savedPosition;

    /// <summary>Whether the last edit is part of a drag that goes on.</summary>
    public bool IsInGesture => openGesture is not null;

    public string Title => $"{Name}{(IsDirty ? "*" : "")} - Lnst";

    public string UndoLabel => $"Undo {history[position].Label}".Trim();

    public string RedoLabel => CanRedo ? $"Redo {history[position + 1].Label}" : "Redo";

    private bool CanUndo => position > 0;

    private bool CanRedo => position + 1 < history.Count;

    public void Open(GraphDocument document, string name, bool isDirty = false)
    {
        history = [(document, "", [])];
        position = 0;
        Level = LevelAt([]);
        savedPosition = isDirty ? -1 : 0;
        Name = name;
        Opened?.Invoke();
        Announce();
    }

    /// <param name="label">What the Edit menu calls it.</param>
    /// <param name="edit">Makes the next <see cref="Document"/>.</param>
    /// <param name="gesture">
    /// Edits in a row with the same gesture are one step, until <see cref="EndGesture"/>.
    /// </param>
    public void Apply(string label, Func<GraphDocument, GraphDocument> edit, object? gesture = null)
    {
        GraphDocument edited = edit(Document);
        if (!JsonElement.DeepEquals(edited.Json, Document.Json))
            ApplyToRoot(label, _ => Level.Whole(edited), gesture);
    }

    /// <summary>Edits the whole graph, whichever group has been entered.</summary>
    public void ApplyToRoot(string label, Func<GraphDocument, GraphDocument> edit, object? gesture = null)
    {
        GraphDocument edited = edit(Root);
        if (JsonElement.DeepEquals(edited.Json, Root.Json))
            return;
        if (gesture is null || gesture != openGesture)
            position++;
        if (savedPosition >= position)
            savedPosition = -1;
        history.RemoveRange(position, history.Count - position);
        history.Add((edited, label, Level.Trail));
        Announce(gesture);
    }

    /// <summary>Shows the inside of these groups, outermost first. That is no edit.</summary>
    public void Enter(string[] trail) => Show(new GraphLevel(Root, Level.Expansion, trail));

    /// <summary>Follows group files that have changed on disk.</summary>
    public void Reread()
    {
        if (!JsonElement.DeepEquals(GraphExpansion.Of(Root, Catalogue).Graph.Json, Expanded.Json))
            Announce();
    }

    public void EndGesture() => openGesture = null;

    /// <summary>Takes back the edits of a gesture that has not ended.</summary>
    public void AbandonGesture()
    {
        if (openGesture is null)
            return;
        history.RemoveAt(position--);
        Announce();
    }

    /// <summary>Writes the document. The whole history moves with it, so that an undo keeps its paths right.</summary>
    public void SaveAs(string path)
    {
        string full = Path.GetFullPath(path);
        GraphDocument Moved(GraphDocument document) => document.FilePath == full
            ? document
            : document.MovedTo(Catalogue, Path.GetDirectoryName(full)!, Path.GetFileName(full));

        Moved(Root).Save(full);
        history = history.ConvertAll(step => (Moved(step.Document), step.Label, step.Trail));
        savedPosition = position;
        Name = Path.GetFileNameWithoutExtension(full);
        Announce();
    }

    [RelayCommand(CanExecute = nameof(CanUndo))]
    private void Undo() => Step(-1);

    [RelayCommand(CanExecute = nameof(CanRedo))]
    private void Redo() => Step(1);

    private void Step(int by)
    {
        int from = position;
        position = Math.Clamp(position + by, 0, history.Count - 1);
        // To where the edit was made, so that its undoing is seen.
        Announce(trail: history[Math.Max(from, position)].Trail);
    }

    private GraphLevel LevelAt(string[] trail) => new(Root, GraphExpansion.Of(Root, Catalogue), trail);

    private void Show(GraphLevel level)
    {
        bool isAnother = level.Prefix != Level.Prefix;
        Level = level;
        if (isAnother)
            Entered?.Invoke();
    }

    private void Announce(object? gesture = null, string[]? trail = null)
    {
        openGesture = gesture;
        Show(LevelAt(trail ?? Level.Trail));
        OnPropertyChanged(string.Empty);
        UndoCommand.NotifyCanExecuteChanged();
        RedoCommand.NotifyCanExecuteChanged();
        Changed?.Invoke();
    }
}
