using System.Globalization;
using Lnst.Editor.Canvas;
using Lnst.Editor.Dialogs;
using Lnst.Editor.Editing;
using Lnst.Editor.Evaluation;
using Lnst.Editor.Timeline;

namespace Lnst.Editor.Viewer;

/// <summary>Keeps a picture of the <see cref="ViewedNode"/> up to date, and live while it is computed.</summary>
internal sealed partial class ViewerViewModel : ObservableObject, IDisposable
{
    private const int MostKept = 240;

    private readonly GraphSession session;
    private readonly TimelineViewModel timeline;
    private readonly Engine engine;
    private readonly StatusLine status;

    // The pictures from the present viewpoint, so that playing again need not draw again.
    private readonly Dictionary<(string Key, int Frame, SceneSetup SceneSetup), DrawnImage?> kept = [];
    private bool isFollowing;
    private bool movesTimeline;
    private bool isLive;
    private bool isStale;

    public ViewerViewModel(
        GraphSession session, GraphViewModel canvas, ResultIndex results, ProblemList problems,
        TimelineViewModel timeline, Engine engine, StatusLine status)
    {
        (this.session, this.timeline, this.engine, this.status) = (session, timeline, engine, status);
        Viewed = new ViewedNode(session, canvas, results, problems, timeline);
        Loss = new LossHistory((id, origin) => Viewed.HasLoss(id, origin, isFollowing));
        results.Changed += Refresh;
        problems.Reviewed += Refresh;
        canvas.SelectedItems.CollectionChanged += (_, _) => Refresh();
        session.Opened += () =>
        {
            Loss.Clear();
            DiscardSnapshot();
            IsPinned = false;
            ResetView();
            (isLive, isFollowing, DrawnImage) = (false, false, null);
        };
        timeline.PropertyChanged += (_, change) =>
        {
            if (change.PropertyName != nameof(TimelineViewModel.Frame))
                return;
            // Going to a frame during a run is asking to look at that one.
            (isLive, isFollowing) = (false, false);
            Refresh();
        };
    }

    /// <summary>There is no current result to show.</summary>
    public event Action? ResultMissing;

    [ObservableProperty]
    [NotifyPropertyChangedFor(nameof(CanWipe), nameof(Advice))]
    public partial DrawnImage? DrawnImage { get; private set; }

    /// <summary>While there is one, the wipe shows it in place of the unstylized fluid.</summary>
    [ObservableProperty]
    [NotifyPropertyChangedFor(nameof(CanWipe))]
    public partial ViewerSnapshot? Snapshot { get; private set; }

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
    public string Advice => DrawnImage is { IsThroughCamera: true }
        ? "Drag to leave the camera."
        : FormattableString.Invariant($"Drag to orbit: {Viewpoint.Azimuth:0}°, {Viewpoint.Elevation:0}°");

    public ViewedNode Viewed { get; }

    public bool CanWipe => Snapshot is not null || DrawnImage is { CanOrbit: true };

    /// <summary>The viewpoint to draw a value from, with its unstylized half only where that is shown.</summary>
    public Viewpoint DrawnFrom => Viewpoint with { Wipe = Wipe && Snapshot is null };

    /// <summary>Whether it stays with its node whatever is selected.</summary>
    public bool IsPinned
    {
        get => Viewed.IsPinned;
        set
        {
            Viewed.IsPinned = value;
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

    private SceneSetup Setup => Viewed.Setup(engine);

    /// <summary>Whether this node's work in progress is worth drawing. Called on the engine's threads.</summary>
    public bool WantsLive(string nodeId) => isFollowing && Viewed.DependsOn(nodeId);

    /// <param name="movesTimeline">Whether the timeline follows the frames that are computed.</param>
    public void BeginLive(bool movesTimeline)
    {
        (isFollowing, this.movesTimeline) = (true, movesTimeline);
        Refresh();
    }

    public void ShowLive(int frame, int step, DrawnImage image)
    {
        if (!isFollowing)
            return;
        if (movesTimeline)
            timeline.Frame = frame;
        (isLive, isFollowing) = (true, true);
        (DrawnImage, Badge) = (Compared(image), $"Live, step {step + 1}");
    }

    public void EndLive()
    {
        (isLive, isFollowing) = (false, false);
        Refresh();
    }

    /// <summary>Keeps playback, and a run that the viewer follows, from going on to another frame.</summary>
    public void StayAtFrame()
    {
        timeline.IsPlaying = false;
        if (isFollowing && movesTimeline)
            EndLive();
    }

    public void Dispose() => Snapshot?.Dispose();

    [RelayCommand]
    private void TogglePin() => IsPinned = !IsPinned;

    [RelayCommand]
    private void TakeSnapshot()
    {
        string caption = $"Snapshot: {Subject}, frame {NodeParameter.Spell(timeline.Frame)}";
        if (!isLive && Viewed.Output is { } shown && ViewerSnapshot.Of(engine, shown, Setup, caption) is { } taken)
            (Snapshot, Wipe) = (taken, true);
        else
            status.ShowError("There is no finished picture to keep. Preview this frame first.");
    }

    [RelayCommand]
    private void DiscardSnapshot() => (Snapshot, Wipe) = (null, Wipe && Snapshot is null);

    [RelayCommand]
    private void ResetView() =>
        Viewpoint = new Viewpoint(Angle("azimuth"), Angle("elevation"), Wipe) { ThroughCamera = true };

    [RelayCommand]
    private void ToggleCamera() => ThroughCamera = !ThroughCamera;

    // A style is at its best from the side that it was made for, which the shipped graphs expose by these names.
    private float Angle(string exposed)
    {
        try
        {
            string setting = session.Root.SettingOf(session.Catalogue, exposed);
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

    partial void OnSnapshotChanged(ViewerSnapshot? oldValue, ViewerSnapshot? newValue)
    {
        oldValue?.Dispose();
        kept.Clear();
        Refresh();
    }

    private DrawnImage? Compared(DrawnImage? image) =>
        image is not null && Wipe ? Snapshot?.Beside(image) ?? image : image;

    private void Refresh()
    {
        isStale = true;
        if (Drawing.IsCompleted)
            Drawing = DrawUntilCurrent();
    }

    private async Task DrawUntilCurrent()
    {
        timeline.IsHeld = true;
        // Lets a burst of changes, such as a box selection, become one.
        await Task.Yield();
        while (isStale)
        {
            isStale = false;
            ChooseSubject();
            Loss.Refresh();
            if (Viewed.LacksResult)
                ResultMissing?.Invoke();
            if (Wipe && Snapshot is { } snapshot)
                await Explained(() => snapshot.DrawFrom(DrawnFrom, Setup.Camera));
            if (isLive)
                continue;
            CachedResult? result = Viewed.Output;
            DrawnImage? image = result is null ? null : await Draw(result);
            if (isLive)
                continue;
            DrawnImage = Compared(image);
            Badge = result is null ? ""
                : Viewed.LacksResult || !result.IsCurrent ? "Out of date"
                : result.Quality.Label();
        }

        timeline.IsHeld = false;
    }

    private async Task<DrawnImage?> Draw(CachedResult result)
    {
        SceneSetup setup = Setup;
        if (kept.TryGetValue((result.Key, result.Frame, setup), out DrawnImage? image))
            return image;
        Viewpoint view = DrawnFrom;
        await Explained(async () => image = await engine.DrawAsync(result, view, setup));
        if (kept.Count == MostKept)
            kept.Clear();
        if (view == DrawnFrom)
            kept[(result.Key, result.Frame, setup)] = image;
        return image;
    }

    private async Task Explained(Func<Task> draw)
    {
        try
        {
            await draw();
        }
        catch (Exception failure)
        {
            status.ShowError($"{Title} cannot be drawn: {failure.Message.Split('\n')[0]}");
        }
    }

    private void ChooseSubject()
    {
        if (Viewed.IsPinLost)
            IsPinned = false;
        Viewed.Choose();
        isLive &= Viewed.Id == Subject;
        Subject = Viewed.Id;
        Title = Viewed.Title ?? "Viewer";
        Hint = Subject is null ? "Select a node that gives a volume, particles, a mesh or an image."
            : isFollowing ? "Computing…"
            : "Press Preview (F5) to compute this frame.";
        timeline.Finished = Viewed.FinishedFrames;
    }
}
