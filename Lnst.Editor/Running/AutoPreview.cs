using Avalonia.Threading;
using Lnst.Editor.Editing;
using Lnst.Editor.Evaluation;
using Lnst.Editor.Timeline;
using Lnst.Editor.Viewer;

namespace Lnst.Editor.Running;

/// <summary>Tells when a preview is due: the viewer lacks a result, and the user has paused.</summary>
internal sealed class AutoPreview : IDisposable
{
    // A preview waits for a drag or a scrub to rest. A single edit has only to be reviewed.
    private static readonly TimeSpan LongPause = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan ShortPause = TimeSpan.FromMilliseconds(20);

    private readonly DispatcherTimer pause = new() { Interval = LongPause };
    private readonly ResultIndex results;
    private readonly ViewedNode viewed;
    private readonly TimelineViewModel timeline;

    // What the last preview was of, so that one which failed or was cancelled does not start again by itself.
    private (string Signatures, int Frame)? attempted;

    public AutoPreview(GraphSession session, ResultIndex results, ViewerViewModel viewer, TimelineViewModel timeline)
    {
        (this.results, viewed, this.timeline) = (results, viewer.Viewed, timeline);
        pause.Tick += (_, _) => EndPause();
        viewer.ResultMissing += pause.Start;
        session.Changed += () => Postpone(session.IsInGesture ? LongPause : ShortPause);
        session.Opened += () => attempted = null;
        timeline.PropertyChanged += (_, change) =>
        {
            if (change.PropertyName == nameof(timeline.Frame))
                Postpone(LongPause);
        };
    }

    public event Action? Due;

    /// <summary>Whether anything has been attempted since the graph was opened, or since the last reset.</summary>
    public bool HasAttempted => attempted is not null;

    private (string, int) Wanted =>
        (string.Join(' ', viewed.Needed.Select(id => results.Signed.GetValueOrDefault(id))), timeline.Frame);

    /// <summary>No preview will be due for the graph and the frame as they are now.</summary>
    public void MarkAttempted() => attempted = Wanted;

    /// <summary>Looks again after a pause.</summary>
    /// <param name="reset">Whether even the last attempt may be repeated.</param>
    public void Retry(bool reset)
    {
        if (reset)
            attempted = null;
        Postpone(LongPause);
    }

    public void Dispose() => pause.Stop();

    private void Postpone(TimeSpan wait)
    {
        pause.Stop();
        pause.Interval = wait;
        pause.Start();
    }

    private void EndPause()
    {
        pause.Stop();
        pause.Interval = LongPause;
        if (attempted != Wanted && viewed.LacksResult && !timeline.IsPlaying)
            Due?.Invoke();
    }
}
