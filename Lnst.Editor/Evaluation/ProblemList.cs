using Lnst.Editor.Canvas;
using Lnst.Editor.Editing;
using Lnst.Editor.Theme;

namespace Lnst.Editor.Evaluation;

/// <summary>Checks the graph after every edit, off the window's thread because nodes look at their files.</summary>
internal sealed partial class ProblemList : ObservableObject
{
    private readonly GraphSession session;
    private readonly GraphViewModel graph;
    private readonly List<Problem> fromRun = [];
    private readonly List<Problem> fromPreview = [];
    private GraphReview review = new([], new Dictionary<string, string>());
    private bool isStale;

    public ProblemList(GraphSession session, GraphViewModel graph)
    {
        (this.session, this.graph) = (session, graph);
        session.Changed += Check;
        session.Entered += Show;
    }

    public event Action? Reviewed;

    /// <summary>The user wants to see this node.</summary>
    public event Action<NodeItem>? Sought;

    [ObservableProperty]
    [NotifyPropertyChangedFor(nameof(Summary), nameof(HasErrors))]
    public partial IReadOnlyList<Problem> Items { get; private set; } = [];

    [ObservableProperty]
    public partial bool IsOpen { get; set; }

    public Task Checking { get; private set; } = Task.CompletedTask;

    /// <summary>The nodes that a run would compute.</summary>
    public IReadOnlyList<PlannedNode> Planned => review.Planned;

    public bool HasErrors => Items.Any(problem => !problem.IsWarning);

    public string Summary => Items.Count == 0 ? "No errors" : string.Join(", ", Items.CountBy(item => item.IsWarning)
        .Select(kind => Wording.Count(kind.Value, kind.Key ? "warning" : "error")));

    private IEnumerable<Problem> FromReview => review.Faults.Select(error => new Problem(error.NodeId, error.Message))
        .Concat(review.Warnings.Select(warning => new Problem(warning.NodeId, warning.Text, IsWarning: true)));

    /// <summary>The node whose values this one's wires carry, or null.</summary>
    public string? ProducerOf(string id) => review.Producers.GetValueOrDefault(id);

    /// <summary>Forgets the problems of the last run and preview, and looks again.</summary>
    public void Check()
    {
        fromRun.Clear();
        fromPreview.Clear();
        Review();
    }

    /// <summary>Looks again, since files come and go without an edit.</summary>
    public void Review()
    {
        isStale = true;
        if (Checking.IsCompleted)
            Checking = CheckUntilCurrent();
    }

    /// <summary>What the check has found too is left to it, and so goes as soon as its cause does.</summary>
    public void Add(Problem problem, bool isOfPreview)
    {
        List<Problem> found = isOfPreview ? fromPreview : fromRun;
        if (found.Contains(problem) || FromReview.Contains(problem))
            return;
        found.Add(problem);
        Show();
    }

    public void ForgetPreview()
    {
        fromPreview.Clear();
        Show();
    }

    [RelayCommand]
    private void Seek(Problem problem)
    {
        if (problem.NodeId is { } path)
            session.Enter(session.Level.Around(path).Trail);
        if (graph.Holder(problem.NodeId) is not { } node)
            return;
        graph.Select(node);
        Sought?.Invoke(node);
    }

    private async Task CheckUntilCurrent()
    {
        while (isStale)
        {
            isStale = false;
            GraphDocument document = session.Root;
            // Whatever a node's Validate throws belongs on that node, and must not end the checking.
            review = await Task.Run(() => GraphReview.Of(document, session.Catalogue, _ => true));
            if (document.Nodes.Count == 0)
                review = review with { Faults = [] };
        }

        Show();
        Reviewed?.Invoke();
    }

    private void Show()
    {
        Items = [.. FromReview.Union(fromRun).Union(fromPreview)];
        IsOpen &= Items.Count > 0;
        GraphLevel level = session.Level;
        ILookup<string?, string> errors = Items.Where(item => !item.IsWarning).ToLookup(
            p => level.Holder(p.NodeId),
            p => p.NodeId == level.Prefix + level.Holder(p.NodeId) ? p.Sentence : $"{p.Place}: {p.Message}");
        foreach (NodeItem node in graph.Nodes)
            node.Errors = string.Join('\n', errors[node.Id]);
    }
}
