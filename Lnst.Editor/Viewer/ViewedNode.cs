using Lnst.Editor.Canvas;
using Lnst.Editor.Editing;
using Lnst.Editor.Evaluation;
using Lnst.Editor.Timeline;
using Lnst.Nodes;
using Lnst.Nodes.Viewing;

namespace Lnst.Editor.Viewer;

/// <summary>
/// The node that the viewer shows, and its results at the current frame. It is the pinned node, or else the selected
/// one, or else the graph's main output.
/// </summary>
internal sealed class ViewedNode(
    GraphSession session, GraphViewModel canvas, ResultIndex results, ProblemList problems, TimelineViewModel timeline)
{
    private readonly ViewableNodes choice = new(session, problems);
    private volatile SceneSetupNodes setupNodes = SceneSetupNodes.None;
    private volatile HashSet<string> upstream = [];
    private string? pinned;

    /// <summary>Null where no node has a picture.</summary>
    public string? Id { get; private set; }

    public string? Title { get; private set; }

    public bool IsPinned
    {
        get => pinned is not null;

        // The selected node and not its stand-in, which a new path or a bypass would put out of use.
        set => pinned = !value ? null : choice.For(Selected) is null ? Id : Selected;
    }

    /// <summary>Whether the pinned node has left the graph.</summary>
    public bool IsPinLost => pinned is not null && session.Expanded.Find(pinned) is null;

    /// <summary>The nodes whose camera, lights and material it is drawn with. Any thread may ask.</summary>
    public SceneSetupNodes SetupNodes => setupNodes;

    /// <summary>The node, and all else that its picture needs.</summary>
    public IEnumerable<string> Needed => Id is null ? [] : [Id, .. SetupNodes.Ids];

    public bool LacksResult => Needed.Any(id => Find(id) is not { IsCurrent: true });

    public CachedResult? Output => Id is null ? null : Find(Id);

    /// <summary>The frames that it has a current result for.</summary>
    public Dictionary<int, Quality> FinishedFrames => (
        from frame in timeline.Frames
        let result = Id is null ? null : results.Find(Id, frame)
        where result is { IsCurrent: true }
        select (frame, result.Quality)).ToDictionary();

    private string? Selected =>
        canvas.SelectedItems.OfType<NodeItem>().LastOrDefault() is { } node ? session.Level.PathOf(node.Id) : null;

    /// <summary>Chooses the node again, after an edit or a change of the selection.</summary>
    public void Choose()
    {
        NodeItem? node = choice.For(pinned) ?? choice.For(Selected) ?? choice.MainOutput();
        (Id, Title) = (node?.Id, node?.Title);
        upstream = node is null ? [] : session.Expanded.Upstream(node.Id);
        setupNodes = node is null || node.Type?.Output == typeof(Image)
            ? SceneSetupNodes.None
            : SceneSetupNodes.For(node.Id, upstream, problems.Planned);
    }

    /// <summary>Whether it is this node, or is fed by it. Any thread may ask.</summary>
    public bool DependsOn(string id) => upstream.Contains(id);

    public void FollowRename(string from, string to) => pinned =
        $"{pinned}/".StartsWith($"{from}/", StringComparison.Ordinal) ? to + pinned![from.Length..] : pinned;

    /// <summary>What it is drawn with at the current frame.</summary>
    public SceneSetup Setup(Engine engine) =>
        SetupNodes.Read(id => Find(id) is { } result ? engine.Peek(result) : null) with
        {
            Masked = session.Expanded.Find(Selected ?? "") is { Bypass: false } node
                && session.Catalogue.Find(node.Type) is { } type
                && type.Output == typeof(Particles) && type.Class.IsAssignableTo(typeof(IHasGizmo))
                    ? Find(node.Id)
                    : null,
        };

    /// <summary>
    /// Whether a node's loss curve belongs with the picture. An out-of-date picture keeps its curve, so that the viewer
    /// does not change its layout at every edit.
    /// </summary>
    public bool HasLoss(string id, LossOrigin origin, bool isComputing) =>
        DependsOn(id) && problems.ProducerOf(id) == id && Output switch
        {
            null => isComputing,
            { IsCurrent: false } => true,
            _ => origin.Signature == results.Signed.GetValueOrDefault(id)
                && (origin.Frame ?? timeline.Frame) == timeline.Frame,
        };

    private CachedResult? Find(string id) => results.Find(id, timeline.Frame);
}
