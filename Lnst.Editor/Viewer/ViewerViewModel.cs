using System.Globalization;
using Lnst.Editor.Canvas;
using Lnst.Editor.Editing;
using Lnst.Editor.Running;
using Lnst.Editor.Shell;
using Lnst.Nodes;

namespace Lnst.Editor.Viewer;

/// <summary>Shows the selected node's output at the current frame, or else the graph's result.</summary>
internal sealed partial class ViewerViewModel : ObservableObject
{
    private const int MostKept = 240;

    private static readonly Type[] Fluids = [typeof(Volume), typeof(Particles), typeof(Nodes.Surfaces.Mesh)];
    private static readonly Type[] Drawable = [.. Fluids, typeof(Image)];

    private readonly Workspace space;

    // The pictures from the present viewpoint, so that playing again need not draw again.
    private readonly Dictionary<(string Key, int Frame), Sight?> kept = [];
    private volatile HashSet<string> watched = [];
    private bool isFollowing;
    private bool isLive;
    private bool isStale;

    public ViewerViewModel(Workspace space)
    {
        this.space = space;
        Loss = new LossHistory(LedToPicture);
        space.Results.Changed += Refresh;
        space.Problems.Reviewed += Refresh;
        space.Graph.SelectedItems.CollectionChanged += (_, _) => Refresh();
        space.Session.Opened += () =>
        {
            Loss.Clear();
            ResetView();
            (isLive, isFollowing, Sight) = (false, false, null);
        };
        space.Timeline.PropertyChanged += (_, change) =>
        {
            if (change.PropertyName != nameof(TimelineViewModel.Frame))
                return;
            // Going to a frame during a run is asking to look at that one.
            (isLive, isFollowing) = (false, false);
            Refresh();
        };
    }

    /// <summary>There is no current result to show.</summary>
    public event Action? Wanting;

    [ObservableProperty]
    public partial Sight? Sight { get; private set; }

    [ObservableProperty]
    public partial Viewpoint Viewpoint { get; set; } = new();

    [ObservableProperty]
    public partial string Title { get; private set; } = "";

    /// <summary>What sort of picture it is: live, a draft, or out of date.</summary>
    [ObservableProperty]
    public partial string Badge { get; private set; } = "";

    public bool Wipe
    {
        get => Viewpoint.Wipe;
        set => Viewpoint = Viewpoint with { Wipe = value };
    }

    public LossHistory Loss { get; }

    /// <summary>The id of the node whose values are shown.</summary>
    [ObservableProperty]
    public partial string? Subject { get; private set; }

    /// <summary>What to say while there is no picture.</summary>
    [ObservableProperty]
    public partial string Hint { get; private set; } = "";

    public Task Drawing { get; private set; } = Task.CompletedTask;

    public bool LacksResult => Subject is not null && Shown is not { IsCurrent: true };

    private Result? Shown => Subject is null ? null : space.Results.Find(Subject, space.Timeline.Frame);

    /// <summary>Whether this node's work in progress is worth drawing. Called on the engine's threads.</summary>
    public bool WantsLive(string nodeId) => isFollowing && watched.Contains(nodeId);

    public void BeginLive()
    {
        isFollowing = true;
        Refresh();
    }

    public void ShowLive(int frame, int step, Sight sight, bool moveTimeline)
    {
        if (!isFollowing)
            return;
        if (moveTimeline)
            space.Timeline.Frame = frame;
        (isLive, isFollowing) = (true, true);
        (Sight, Badge) = (sight, $"Live, step {step + 1}");
    }

    public void EndLive()
    {
        (isLive, isFollowing) = (false, false);
        Refresh();
    }

    [RelayCommand]
    private void ResetView() => Viewpoint = new Viewpoint(Angle("azimuth"), Angle("elevation"), Wipe);

    // A style is at its best from the side that it was made for, which the shipped graphs expose by these names.
    private float Angle(string exposed)
    {
        try
        {
            string setting = space.Session.Document.SettingOf(space.Session.Catalogue, exposed);
            return float.Parse(setting, CultureInfo.InvariantCulture);
        }
        catch (FormatException)
        {
            return 0;
        }
    }

    [RelayCommand]
    private void ToggleWipe() => Wipe = !Wipe;

    partial void OnViewpointChanged(Viewpoint value)
    {
        kept.Clear();
        OnPropertyChanged(nameof(Wipe));
        Refresh();
    }

    // An out-of-date picture keeps its curve, so that the viewer does not change its layout at every edit.
    private bool LedToPicture(string id, LossOrigin origin) =>
        watched.Contains(id) && space.Problems.ProducerOf(id) == id && Shown switch
        {
            null => isFollowing,
            { IsCurrent: false } => true,
            _ => origin.Signature == space.Results.Signed.GetValueOrDefault(id)
                && (origin.Frame ?? space.Timeline.Frame) == space.Timeline.Frame,
        };

    private void Refresh()
    {
        isStale = true;
        if (Drawing.IsCompleted)
            Drawing = DrawUntilCurrent();
    }

    private async Task DrawUntilCurrent()
    {
        space.Timeline.IsHeld = true;
        // Lets a burst of changes, such as a box selection, become one.
        await Task.Yield();
        while (isStale)
        {
            isStale = false;
            ChooseSubject();
            Loss.Refresh();
            if (LacksResult)
                Wanting?.Invoke();
            if (isLive)
                continue;
            Result? result = Shown;
            Sight? sight = result is null ? null : await Draw(result);
            if (isLive)
                continue;
            Sight = sight;
            Badge = result is null ? "" : !result.IsCurrent ? "Out of date" : result.IsDraft ? "Draft" : "Full quality";
        }

        space.Timeline.IsHeld = false;
    }

    private async Task<Sight?> Draw(Result result)
    {
        if (kept.TryGetValue((result.Key, result.Frame), out Sight? sight))
            return sight;
        Viewpoint view = Viewpoint;
        try
        {
            sight = await space.Engine.DrawAsync(result.Key, result.Frame, view);
        }
        catch (Exception failure)
        {
            space.Status.Complain($"{Title} cannot be drawn: {failure.Message.Split('\n')[0]}");
        }

        if (kept.Count == MostKept)
            kept.Clear();
        if (view == Viewpoint)
            kept[(result.Key, result.Frame)] = sight;
        return sight;
    }

    private void ChooseSubject()
    {
        (GraphDocument graph, NodeCatalogue catalogue) = (space.Session.Document, space.Session.Catalogue);
        IEnumerable<NodeItem> Giving(Type[] types, IEnumerable<string> ids) => ids
            .Select(id => space.Graph.Find(space.Problems.ProducerOf(id))).OfType<NodeItem>()
            .Where(node => types.Any(type => type.IsAssignableFrom(node.Type?.Output)));

        NodeEntry? selected = graph.Find(space.Graph.SelectedItems.OfType<NodeItem>().LastOrDefault()?.Id ?? "");
        string[] wanted = selected is null ? [] : [selected.Id, .. PreviewPlan.FeedsOfSink(selected, catalogue)];
        string[] ends = [.. PreviewPlan.Ends(graph, catalogue)];
        // The result is the fluid that most of the graph goes into, whether it is exported or only rendered.
        IEnumerable<string> late = ends.Concat(ends.SelectMany(id => graph.Find(id)?.Inputs.Values ?? []));
        NodeItem? subject = Giving(Drawable, wanted).FirstOrDefault()
            ?? Giving(Fluids, late).MaxBy(node => graph.Upstream(node.Id).Count)
            ?? Giving(Drawable, ends).FirstOrDefault();
        isLive &= subject?.Id == Subject;
        Subject = subject?.Id;
        Title = subject?.Title ?? "Viewer";
        Hint = subject is null ? "Select a node that gives a volume, particles, a mesh or an image."
            : isFollowing ? "Computing…"
            : "Press Preview (F5) to compute this frame.";
        watched = subject is null ? [] : graph.Upstream(subject.Id);
        space.Timeline.Finished = (
            from frame in space.Timeline.Frames
            let result = Subject is null ? null : space.Results.Find(Subject, frame)
            where result is { IsCurrent: true }
            select (frame, result.IsDraft)).ToDictionary();
    }
}
