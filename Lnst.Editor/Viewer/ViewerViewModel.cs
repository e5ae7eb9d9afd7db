using System.Globalization;
using Lnst.Editor.Canvas;
using Lnst.Editor.Editing;
using Lnst.Editor.Running;
using Lnst.Editor.Shell;
using Lnst.Nodes;
using Lnst.Nodes.Viewing;

namespace Lnst.Editor.Viewer;

/// <summary>Shows the pinned or the selected node's output at the current frame, or else the graph's result.</summary>
internal sealed partial class ViewerViewModel : ObservableObject, IDisposable
{
    private const int MostKept = 240;

    private readonly Workspace space;
    private readonly SubjectChoice choice;

    // The pictures from the present viewpoint, so that playing again need not draw again.
    private readonly Dictionary<(string Key, int Frame, Staging Staging), Sight?> kept = [];
    private volatile StagingNodes stagedBy = StagingNodes.None;
    private volatile HashSet<string> watched = [];
    private string? pinned;
    private bool isFollowing;
    private bool isLive;
    private bool isStale;

    public ViewerViewModel(Workspace space)
    {
        this.space = space;
        choice = new SubjectChoice(space);
        Loss = new LossHistory(LedToPicture);
        space.Results.Changed += Refresh;
        space.Problems.Reviewed += Refresh;
        space.Graph.SelectedItems.CollectionChanged += (_, _) => Refresh();
        space.Session.Opened += () =>
        {
            Loss.Clear();
            DiscardSnapshot();
            IsPinned = false;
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
    [NotifyPropertyChangedFor(nameof(CanWipe), nameof(Advice))]
    public partial Sight? Sight { get; private set; }

    /// <summary>While there is one, the wipe shows it in place of the unstylized fluid.</summary>
    [ObservableProperty]
    [NotifyPropertyChangedFor(nameof(CanWipe))]
    public partial KeptResult? Snapshot { get; private set; }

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

    public bool ThroughCamera
    {
        get => Viewpoint.ThroughCamera;
        set => Viewpoint = Viewpoint with { ThroughCamera = value };
    }

    /// <summary>Where the picture is seen from.</summary>
    public string Advice => Sight is { IsThroughCamera: true }
        ? "Drag to leave the camera."
        : FormattableString.Invariant($"Drag to orbit: {Viewpoint.Azimuth:0}°, {Viewpoint.Elevation:0}°");

    /// <summary>The nodes whose camera, lights and material the subject is drawn with. Any thread may ask.</summary>
    public StagingNodes StagedBy => stagedBy;

    /// <summary>The subject, and all else that its picture needs.</summary>
    public IEnumerable<string> Needed => Subject is null ? [] : [Subject, .. StagedBy.Ids];

    public bool CanWipe => Snapshot is not null || Sight is { CanOrbit: true };

    /// <summary>The viewpoint to draw a value from, with its unstylized half only where that is shown.</summary>
    public Viewpoint DrawnFrom => Viewpoint with { Wipe = Wipe && Snapshot is null };

    /// <summary>Whether it stays with its node whatever is selected.</summary>
    public bool IsPinned
    {
        get => pinned is not null;
        set
        {
            // The selected node and not its stand-in, which a new path or a bypass would put out of use.
            pinned = !value ? null : choice.For(Selected) is null ? Subject : Selected;
            OnPropertyChanged();
            Refresh();
        }
    }

    public LossHistory Loss { get; }

    /// <summary>The id of the node whose values are shown.</summary>
    [ObservableProperty]
    public partial string? Subject { get; private set; }

    /// <summary>What to say while there is no picture.</summary>
    [ObservableProperty]
    public partial string Hint { get; private set; } = "";

    public Task Drawing { get; private set; } = Task.CompletedTask;

    public bool LacksResult => Needed.Any(id => Find(id) is not { IsCurrent: true });

    private string? Selected => space.Graph.SelectedItems.OfType<NodeItem>().LastOrDefault() is { } node
        ? space.Session.Level.PathOf(node.Id)
        : null;

    private Result? Shown => Subject is null ? null : Find(Subject);

    private Staging Staging => StagedBy.Read(id => Find(id) is { } result ? space.Engine.Peek(result) : null) with
    {
        Masked = space.Session.Expanded.Find(Selected ?? "") is { Bypass: false } node
            && space.Session.Catalogue.Find(node.Type) is { } type
            && type.Output == typeof(Particles) && type.Class.IsAssignableTo(typeof(IHasGizmo))
                ? Find(node.Id)
                : null,
    };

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
        (Sight, Badge) = (Compared(sight), $"Live, step {step + 1}");
    }

    public void EndLive()
    {
        (isLive, isFollowing) = (false, false);
        Refresh();
    }

    public void FollowRename(string from, string to) => pinned =
        $"{pinned}/".StartsWith($"{from}/", StringComparison.Ordinal) ? to + pinned![from.Length..] : pinned;

    public void Dispose() => Snapshot?.Dispose();

    [RelayCommand]
    private void TogglePin() => IsPinned = !IsPinned;

    [RelayCommand]
    private void TakeSnapshot()
    {
        string caption = $"Snapshot: {Subject}, frame {NodeParameter.Spell(space.Timeline.Frame)}";
        if (isLive || Shown is not { } shown || KeptResult.Of(space.Engine, shown, Staging, caption) is not { } taken)
            space.Status.Complain("There is no finished picture to keep. Preview this frame first.");
        else
            (Snapshot, Wipe) = (taken, true);
    }

    [RelayCommand]
    private void DiscardSnapshot() => (Snapshot, Wipe) = (null, Wipe && Snapshot is null);

    [RelayCommand]
    private void ResetView() =>
        Viewpoint = new Viewpoint(Angle("azimuth"), Angle("elevation"), Wipe) { ThroughCamera = true };

    [RelayCommand]
    private void ToggleCamera() => ThroughCamera = !ThroughCamera;

    private Result? Find(string id) => space.Results.Find(id, space.Timeline.Frame);

    // A style is at its best from the side that it was made for, which the shipped graphs expose by these names.
    private float Angle(string exposed)
    {
        try
        {
            string setting = space.Session.Root.SettingOf(space.Session.Catalogue, exposed);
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
        OnPropertyChanged(nameof(ThroughCamera));
        OnPropertyChanged(nameof(Advice));
        Refresh();
    }

    partial void OnSnapshotChanged(KeptResult? oldValue, KeptResult? newValue)
    {
        oldValue?.Dispose();
        kept.Clear();
        Refresh();
    }

    private Sight? Compared(Sight? sight) => sight is not null && Wipe ? Snapshot?.Beside(sight) ?? sight : sight;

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
            if (Wipe && Snapshot is { } snapshot)
                await Explained(() => snapshot.DrawFrom(DrawnFrom, Staging.Camera));
            if (isLive)
                continue;
            Result? result = Shown;
            Sight? sight = result is null ? null : await Draw(result);
            if (isLive)
                continue;
            Sight = Compared(sight);
            Badge = result is null ? "" : LacksResult || !result.IsCurrent ? "Out of date"
                : result.IsDraft ? "Draft" : "Full quality";
        }

        space.Timeline.IsHeld = false;
    }

    private async Task<Sight?> Draw(Result result)
    {
        Staging staging = Staging;
        if (kept.TryGetValue((result.Key, result.Frame, staging), out Sight? sight))
            return sight;
        Viewpoint view = DrawnFrom;
        await Explained(async () => sight = await space.Engine.DrawAsync(result, view, staging));
        if (kept.Count == MostKept)
            kept.Clear();
        if (view == DrawnFrom)
            kept[(result.Key, result.Frame, staging)] = sight;
        return sight;
    }

    private async Task Explained(Func<Task> draw)
    {
        try
        {
            await draw();
        }
        catch (Exception failure)
        {
            space.Status.Complain($"{Title} cannot be drawn: {failure.Message.Split('\n')[0]}");
        }
    }

    private void ChooseSubject()
    {
        if (pinned is not null && space.Session.Expanded.Find(pinned) is null)
            IsPinned = false;
        NodeItem? subject = choice.For(pinned) ?? choice.For(Selected) ?? choice.Result();
        isLive &= subject?.Id == Subject;
        Subject = subject?.Id;
        Title = subject?.Title ?? "Viewer";
        Hint = subject is null ? "Select a node that gives a volume, particles, a mesh or an image."
            : isFollowing ? "Computing…"
            : "Press Preview (F5) to compute this frame.";
        watched = subject is null ? [] : space.Session.Expanded.Upstream(subject.Id);
        stagedBy = subject is null || subject.Type?.Output == typeof(Image)
            ? StagingNodes.None
            : StagingNodes.For(subject.Id, watched, space.Problems.Planned);
        space.Timeline.Finished = (
            from frame in space.Timeline.Frames
            let result = Subject is null ? null : space.Results.Find(Subject, frame)
            where result is { IsCurrent: true }
            select (frame, result.IsDraft)).ToDictionary();
    }
}
