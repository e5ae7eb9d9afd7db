using System.Collections.Concurrent;
using System.Diagnostics;
using Avalonia.Threading;
using Lnst.Editor.Canvas;
using Lnst.Editor.Shell;
using Lnst.Editor.Viewer;

namespace Lnst.Editor.Running;

/// <summary>Takes one run's events on the engine's threads, and shows them, in batches, on the window's.</summary>
internal sealed class RunMonitor(Workspace space, bool isPreview, bool isDraft)
{
    private static readonly TimeSpan LeastPause = TimeSpan.FromMilliseconds(150);

    private readonly Dispatcher window = Dispatcher.UIThread;
    private readonly IReadOnlyDictionary<string, int> signed = space.Results.Signed;
    private readonly ConcurrentQueue<RunEvent> waiting = [];
    private readonly Dictionary<string, (NodeKeyed Keyed, int Done, TimeSpan Busy)> nodes = [];

    // A live picture cannot wait for the window to learn of these.
    private readonly ConcurrentDictionary<(string Id, int? Frame), object> staged = [];
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly string runName = Guid.NewGuid().ToString();
    private TimeSpan nextPicture;
    private bool hasStore;
    private int isPosted;
    private bool isMute;

    public event Action<RunProgress>? Advanced;

    /// <summary>The node of this id begins a frame.</summary>
    public event Action<string>? Started;

    public void Observe(RunEvent happening)
    {
        if (happening is NodeFinished { Value: { } given } giver && StagingNodes.Takes(given))
            staged[(giver.NodeId, giver.Frame)] = given;
        if (happening is NodeShown shown && clock.Elapsed >= nextPicture && space.Viewer.WantsLive(shown.NodeId))
        {
            TimeSpan began = clock.Elapsed;
            Staging staging = space.Viewer.StagedBy.Read(
                id => staged.GetValueOrDefault((id, shown.Frame)) ?? staged.GetValueOrDefault((id, null)));
            if (space.Engine.Draw(shown.Value(), space.Viewer.DrawnFrom, staging) is { } sight)
                waiting.Enqueue(new Drawn(shown.Frame, shown.Step, sight));
            // Watching may take a fifth of the run's time at most.
            nextPicture =
                clock.Elapsed + TimeSpan.FromTicks(Math.Max(LeastPause.Ticks, 4 * (clock.Elapsed - began).Ticks));
        }

        // With a disk cache the engine keeps nothing in memory, and the viewer needs it to be kept.
        hasStore |= happening is NodeSpared;
        if (hasStore && happening is NodeFinished { Value: { } value } done)
            space.Engine.Cache.Keep(KeyOf(done.NodeId), done.Frame ?? 0, value);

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
        foreach (NodeItem node in space.Graph.Nodes)
            (node.Progress, node.IsRunning) = (null, false);
        space.Viewer.EndLive();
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

        space.Results.Announce();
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
                space.Graph.Holder(started.NodeId)?.IsRunning = true;
                Started?.Invoke(started.NodeId);
                break;
            case NodeFinished finished:
                Finish(finished);
                break;
            case NodeShown shown:
                var origin = new LossOrigin(signed.GetValueOrDefault(shown.NodeId), isPreview ? shown.Frame : null);
                space.Viewer.Loss.Add(this, shown.NodeId, origin, shown.Loss);
                break;
            case Drawn drawn:
                space.Viewer.ShowLive(drawn.Frame, drawn.Step, drawn.Sight, moveTimeline: !isPreview);
                break;
            case NodeMessage { IsWarning: true } warning:
                space.Problems.Add(new Problem(warning.NodeId, warning.Text, IsWarning: true), isPreview);
                break;
            case RunProgress progress:
                Advanced?.Invoke(progress);
                break;
        }
    }

    private void Begin(RunStarted started)
    {
        // Sinks have no key, and do every frame.
        foreach (NodeEntry node in space.Session.Expanded.Nodes.Where(node => !isPreview && !node.Bypass))
        {
            if (space.Session.Catalogue.Find(node.Type) is { Kind: NodeKind.Sink })
                nodes.TryAdd(node.Id, (new NodeKeyed(node.Id, "", started.Frames.Count, false), 0, TimeSpan.Zero));
        }

        foreach (NodeItem node in space.Graph.Nodes)
            ShowWork(node);
    }

    // A group shows the sum of what is inside it.
    private void ShowWork(NodeItem node)
    {
        var parts = nodes.Values.Where(part => space.Graph.Holder(part.Keyed.NodeId) == node).ToList();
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
        space.Results.Add(
            id, signed.GetValueOrDefault(id), finished.Frame, new Result(keyed.Key, finished.Frame ?? 0, isDraft));
        if (space.Graph.Holder(id) is not { } node)
            return;
        node.IsRunning = false;
        ShowWork(node);
    }

    private sealed record Drawn(int Frame, int Step, Sight Sight) : RunEvent;
}
