using System.Collections.Concurrent;
using System.Diagnostics;
using Avalonia.Threading;
using Lnst.Editor.Canvas;
using Lnst.Editor.Editing;
using Lnst.Editor.Evaluation;
using Lnst.Editor.Theme;
using Lnst.Editor.Viewer;
using Lnst.Nodes;

namespace Lnst.Editor.Running;

/// <summary>Takes one run's events on the engine's threads, and shows them, in batches, on the window's.</summary>
internal sealed class RunMonitor(
    GraphSession session, GraphViewModel canvas, ResultIndex results, ProblemList problems, Engine engine,
    ViewerViewModel viewer, bool isPreview, Quality quality)
{
    private static readonly TimeSpan LeastPause = TimeSpan.FromMilliseconds(150);

    private readonly Dispatcher window = Dispatcher.UIThread;
    private readonly IReadOnlyDictionary<string, int> signed = results.Signed;
    private readonly ConcurrentQueue<RunEvent> waiting = [];
    private readonly Dictionary<string, (NodeKeyed Keyed, int Done, TimeSpan Busy)> nodes = [];

    // A live picture cannot wait for the window to learn of these.
    private readonly ConcurrentDictionary<(string Id, int? Frame), object> setupValues = [];
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly string runName = Guid.NewGuid().ToString();
    private TimeSpan nextPicture;
    private bool hasStore;
    private int isPosted;
    private bool isMute;

    public event Action<RunProgress>? Advanced;

    /// <summary>The node of this title begins a frame.</summary>
    public event Action<string>? Started;

    public void Observe(RunEvent happening)
    {
        if (happening is NodeFinished { Value: { } given } giver && SceneSetupNodes.Takes(given))
            setupValues[(giver.NodeId, giver.Frame)] = given;
        if (happening is NodeShown shown && clock.Elapsed >= nextPicture && viewer.WantsLive(shown.NodeId))
        {
            TimeSpan began = clock.Elapsed;
            SceneSetup setup = viewer.Viewed.SetupNodes.Read(
                id => setupValues.GetValueOrDefault((id, shown.Frame)) ?? setupValues.GetValueOrDefault((id, null)));
            if (engine.Draw(shown.Value(), viewer.DrawnFrom, setup) is { } image)
                waiting.Enqueue(new Drawn(shown.Frame, shown.Step, image));
            // Watching may take a fifth of the run's time at most.
            nextPicture =
                clock.Elapsed + TimeSpan.FromTicks(Math.Max(LeastPause.Ticks, 4 * (clock.Elapsed - began).Ticks));
        }

        // With a disk cache the engine keeps nothing in memory, and the viewer needs it to be kept.
        hasStore |= happening is NodeSpared;
        if (hasStore && happening is NodeFinished { Value: { } value } done)
            engine.Cache.Keep(KeyOf(done.NodeId), done.Frame ?? 0, value);

        waiting.Enqueue(happening is NodeFinished finished ? finished with { Value = null } : happening);
        if (Interlocked.Exchange(ref isPosted, 1) == 0)
            window.Post(Drain, DispatcherPriority.Background);
    }

    /// <summary>Shows no more events, as they are of a graph that has been closed.</summary>
    public void Mute() => isMute = true;

    public void End()
    {
        Drain();
        Mute();
        foreach (NodeItem node in canvas.Nodes)
            (node.Progress, node.IsRunning) = (null, false);
        viewer.EndLive();
    }

    private string KeyOf(string nodeId) => $"{runName} {nodeId}";

    private void Drain()
    {
        Volatile.Write(ref isPosted, 0);
        while (waiting.TryDequeue(out RunEvent? happening))
        {
            // A deferred value from the cache still reports to the run that made it.
            if (!isMute)
                Show(happening);
        }

        results.Announce();
    }

    private void Show(RunEvent happening)
    {
        switch (happening)
        {
            case NodeKeyed keyed:
                nodes[keyed.NodeId] = (keyed, 0, TimeSpan.Zero);
                break;
            case NodeSpared { NodeId: var id } spared:
                int count = spared.Computed + spared.Restored;
                nodes[id] = (new NodeKeyed(id, KeyOf(id), count, IsReused: spared.Computed == 0), 0, TimeSpan.Zero);
                break;
            case RunStarted started:
                Begin(started);
                break;
            case NodeStarted started:
                canvas.Holder(started.NodeId)?.IsRunning = true;
                Started?.Invoke(canvas.Holder(started.NodeId)?.Title ?? started.NodeId);
                break;
            case NodeFinished finished:
                Finish(finished);
                break;
            case NodeShown shown:
                var origin = new LossOrigin(signed.GetValueOrDefault(shown.NodeId), isPreview ? shown.Frame : null);
                viewer.Loss.Add(this, shown.NodeId, origin, shown.Loss);
                break;
            case Drawn drawn:
                viewer.ShowLive(drawn.Frame, drawn.Step, drawn.DrawnImage);
                break;
            case NodeMessage { IsWarning: true } warning:
                problems.Add(new Problem(warning.NodeId, warning.Text, IsWarning: true), isPreview);
                break;
            case RunProgress progress:
                Advanced?.Invoke(progress);
                break;
        }
    }

    private void Begin(RunStarted started)
    {
        // Sinks have no key, and do every frame.
        foreach (NodeEntry node in session.Expanded.Nodes.Where(node => !isPreview && !node.Bypass))
        {
            if (session.Catalogue.Find(node.Type) is { Kind: NodeKind.Sink })
                nodes.TryAdd(node.Id, (new NodeKeyed(node.Id, "", started.Frames.Count, false), 0, TimeSpan.Zero));
        }

        foreach (NodeItem node in canvas.Nodes)
            ShowWork(node);
    }

    // A group shows the sum of what is inside it.
    private void ShowWork(NodeItem node)
    {
        var parts = nodes.Values.Where(part => canvas.Holder(part.Keyed.NodeId) == node).ToList();
        int done = parts.Sum(part => part.Done);
        node.Progress = parts.Count == 0 ? null : (double)done / Math.Max(1, parts.Sum(part => part.Keyed.FrameCount));
        node.Timing = parts.Count > 0 && parts.TrueForAll(part => part.Keyed.IsReused) ? "cached"
            : done == 0 ? ""
            : Wording.Duration(TimeSpan.FromTicks(parts.Sum(part => part.Busy.Ticks)));
    }

    private void Finish(NodeFinished finished)
    {
        string id = finished.NodeId;
        if (!nodes.TryGetValue(id, out var before))
            return;
        (NodeKeyed keyed, int done, TimeSpan busy) = (before.Keyed, before.Done + 1, before.Busy + finished.Elapsed);
        nodes[id] = (keyed, done, busy);
        var result = new CachedResult(keyed.Key, finished.Frame ?? 0, quality);
        results.Add(id, signed.GetValueOrDefault(id), finished.Frame, result);
        if (canvas.Holder(id) is not { } node)
            return;
        node.IsRunning = false;
        ShowWork(node);
    }

    private sealed record Drawn(int Frame, int Step, DrawnImage DrawnImage) : RunEvent;
}
