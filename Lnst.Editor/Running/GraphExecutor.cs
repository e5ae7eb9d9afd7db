using Lnst.Editor.Dialogs;
using Lnst.Editor.Editing;
using Lnst.Editor.Evaluation;
using Lnst.Editor.Theme;
using Lnst.Editor.Timeline;
using Lnst.Editor.Viewer;
using Lnst.Nodes;

namespace Lnst.Editor.Running;

/// <summary>Makes the monitor of a preview or of a run.</summary>
internal delegate RunMonitor MonitorFactory(bool isPreview, Quality quality);

/// <summary>Compiles the open graph and runs it off the window's thread, showing its progress.</summary>
internal sealed class GraphExecutor(
    GraphSession session, RunSettings settings, Engine engine, TimelineViewModel timeline, ViewerViewModel viewer,
    StatusLine status, MonitorFactory newMonitor)
{
    /// <summary>Computes the current frame, and writes nothing. Returns the frames that it computed.</summary>
    public async Task<FrameSelection> Preview(bool isFull, Action<double> advance, CancellationToken cancellation)
    {
        (GraphDocument graph, string? viewed, int frame) = (session.Root, viewer.Subject, timeline.Frame);
        Quality quality = isFull ? PreviewQuality.Full(settings.Quality) : PreviewQuality.Quick;
        viewer.BeginLive(movesTimeline: false);
        RunMonitor monitor = newMonitor(isPreview: true, quality);
        monitor.Advanced += progress => advance(progress.Fraction);
        monitor.Started += title => Tell($"Previewing: {title}…", cancellation);
        RunReport report = await Execute(
            () => PreviewPlan.Compile(graph, session.Catalogue, viewed),
            _ => engine.Options(quality) with { Frames = FrameSelection.Of([frame]) },
            monitor,
            cancellation);
        return FrameSelection.Of(report.Frames.DefaultIfEmpty(timeline.Frame));
    }

    /// <summary>Runs the graph as <c>lnst run</c> does.</summary>
    public Task<RunReport> Run(OverwriteQuestion question, Action<double> advance, CancellationToken cancellation)
    {
        (GraphDocument graph, Quality quality, FrameSelection? frames) =
            (session.Root, settings.Quality, settings.Frames);
        viewer.BeginLive(movesTimeline: true);
        RunMonitor monitor = newMonitor(isPreview: false, quality);
        monitor.Advanced += progress =>
        {
            advance(progress.Fraction);
            string left = progress.Remaining is { } time ? $", about {Wording.Duration(time)} left" : "";
            Tell($"Running: {progress.FramesDone} of {progress.FrameCount} frames done{left}.", cancellation);
        };
        return Execute(
            () => GraphPlan.Compile(graph, session.Catalogue, Engine.IsUserError),
            plan => question.AddedTo(engine.FullOptions(plan, quality)) with { Frames = frames },
            monitor,
            cancellation);
    }

    // "Cancelling…" stays until the run has ended.
    private void Tell(string text, CancellationToken cancellation)
    {
        if (!cancellation.IsCancellationRequested)
            status.Say(text);
    }

    private async Task<RunReport> Execute(
        Func<GraphPlan> compile, Func<GraphPlan, RunOptions> optionsFor, RunMonitor monitor,
        CancellationToken cancellation)
    {
        (int seed, string folder) = (settings.Seed, settings.OutputFolder);
        string[] needed = [.. viewer.Viewed.Needed];
        RunReport Compute()
        {
            GraphPlan plan = compile();
            RunOptions options = optionsFor(plan) with
            {
                OutputFolder = folder,
                Seed = seed,
                Observed = needed,
                Observer = monitor.Observe,
                Watches = _ => true,
            };
            return plan.Run(options, cancellation);
        }

        session.Opened += monitor.Mute;
        try
        {
            return await Task.Factory.StartNew(
                Compute, cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
        finally
        {
            session.Opened -= monitor.Mute;
            monitor.End();
        }
    }
}
