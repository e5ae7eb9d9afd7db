using System.Diagnostics;
using Avalonia.Threading;
using Lnst.Editor.Shell;
using Lnst.Nodes;

namespace Lnst.Editor.Running;

/// <summary>Preview, Run and Cancel. One job runs at a time, off the window's thread.</summary>
internal sealed partial class RunViewModel : ObservableObject, IDisposable
{
    private readonly Workspace space;
    private readonly DispatcherTimer pause = new() { Interval = TimeSpan.FromMilliseconds(200) };
    private CancellationTokenSource stop = new();

    // What the last preview was of. Null until the user has asked for one, so that opening a graph starts no work.
    private (int Signature, int Frame)? attempted;

    public RunViewModel(Workspace space)
    {
        this.space = space;
        Survey = new FrameSurvey(space);
        pause.Tick += (_, _) => PreviewAgain();
        space.Problems.Reviewed += () => Survey.Refresh();
        space.Viewer.Wanting += pause.Start;
        space.Session.Changed += Postpone;
        space.Timeline.PropertyChanged += (_, change) =>
        {
            if (change.PropertyName == nameof(space.Timeline.Frame))
                Postpone();
        };
        space.Session.Opened += () =>
        {
            stop.Cancel();
            Survey.Forget();
            attempted = null;
        };
    }

    [ObservableProperty]
    [NotifyCanExecuteChangedFor(nameof(CancelCommand))]
    public partial bool IsBusy { get; private set; }

    [ObservableProperty]
    [NotifyCanExecuteChangedFor(nameof(PreviewCommand), nameof(RunCommand))]
    public partial bool IsRunningRange { get; private set; }

    [ObservableProperty]
    public partial double Progress { get; private set; }

    /// <summary>Whether an edit, or another frame, is previewed without being asked for.</summary>
    [ObservableProperty]
    public partial bool IsAutomatic { get; set; } = true;

    public FrameSurvey Survey { get; }

    /// <summary>Ends when no job is left. It never fails: failures go to the list of problems.</summary>
    public Task Work { get; private set; } = Task.CompletedTask;

    private bool CanStart => !IsRunningRange;

    private (int, int) Wanted =>
        (space.Results.Signed.GetValueOrDefault(space.Viewer.Subject ?? ""), space.Timeline.Frame);

    public void Dispose()
    {
        pause.Stop();
        stop.Dispose();
    }

    [RelayCommand(CanExecute = nameof(CanStart))]
    private void Preview() => Start(draft: true, isAsked: true);

    [RelayCommand(CanExecute = nameof(CanStart))]
    private void Run() => Start(draft: false, isAsked: true);

    [RelayCommand(CanExecute = nameof(IsBusy))]
    private void Cancel()
    {
        stop.Cancel();
        space.Status.Say("Cancelling…");
    }

    private void Postpone()
    {
        pause.Stop();
        pause.Start();
    }

    private void PreviewAgain()
    {
        pause.Stop();
        if (IsAutomatic && attempted is { } last && last != Wanted
            && space.Viewer.LacksResult && !IsRunningRange && !space.Timeline.IsPlaying)
        {
            Start(draft: true, isAsked: false);
        }
    }

    private void Start(bool draft, bool isAsked)
    {
        attempted = Wanted;
        stop.Cancel();
        stop.Dispose();
        stop = new CancellationTokenSource();
        (IsBusy, IsRunningRange) = (true, !draft);
        Work = Perform(Work, draft, isAsked, stop);
    }

    private async Task Perform(Task before, bool draft, bool isAsked, CancellationTokenSource own)
    {
        CancellationToken cancellation = own.Token;
        await before;
        if (own != stop)
            return;
        var clock = Stopwatch.StartNew();
        Progress = 0;
        space.Status.Say(draft ? "Previewing…" : "Starting the run…");
        try
        {
            if (isAsked)
                space.Problems.Check();
            await space.Problems.Checking;
            await Survey.Refresh(force: !draft).WaitAsync(cancellation);
            RunReport report = await Execute(draft, cancellation);
            string time = Wording.Duration(clock.Elapsed);
            int warnings = report.Messages.Count(message => message.IsWarning);
            string caveat = warnings > 0 ? $" with {Wording.Count(warnings, "warning")}" : "";
            space.Problems.IsOpen |= !draft && warnings > 0;
            space.Status.Say(draft
                ? $"Previewed frame {space.Timeline.Frame} in {time}."
                : $"Ran {Wording.Count(report.Frames.Count, "frame")} in {time}{caveat}, into {report.OutputFolder}");
        }
        catch (OperationCanceledException)
        {
            space.Status.Say(draft ? "Cancelled." : "Cancelled. The frames written so far are complete.");
        }
        catch (Exception failure)
        {
            Explain(failure);
            space.Problems.IsOpen |= isAsked;
        }
        finally
        {
            // A run leaves the timeline where it stopped, and a preview of that frame would hide how it ended.
            if (!draft && attempted is not null)
                attempted = Wanted;
            if (own == stop)
                (IsBusy, IsRunningRange) = (false, false);
        }
    }

    private async Task<RunReport> Execute(bool draft, CancellationToken cancellation)
    {
        (GraphDocument graph, NodeCatalogue catalogue) = (space.Session.Document, space.Session.Catalogue);
        (string? viewed, int seed, string folder) =
            (space.Viewer.Subject, space.Settings.Seed, space.Settings.OutputFolder);
        FrameSelection? frames = draft ? FrameSelection.Of([space.Timeline.Frame]) : space.Settings.Frames;
        attempted = Wanted;
        space.Viewer.BeginLive();
        Quality quality = draft ? Quality.Draft : space.Settings.Quality;
        var monitor = new RunMonitor(space, isPreview: draft, isDraft: quality == Quality.Draft);
        monitor.Advanced += progress => Advance(progress, draft || cancellation.IsCancellationRequested);
        monitor.Started += id =>
        {
            if (draft && !cancellation.IsCancellationRequested)
                space.Status.Say($"Previewing: {space.Graph.Find(id)?.Title ?? id}…");
        };

        RunReport Compute()
        {
            GraphPlan plan = draft
                ? PreviewPlan.Compile(graph, catalogue, viewed)
                : GraphPlan.Compile(graph, catalogue, Engine.IsUserFault);
            RunOptions options = (draft ? space.Engine.Options() : space.Engine.FullOptions(plan, quality)) with
            {
                OutputFolder = folder,
                Frames = frames,
                Seed = seed,
                Observed = viewed is null ? [] : [viewed],
                Observer = monitor.Observe,
                Watches = _ => true,
            };
            return plan.Run(options, cancellation);
        }

        try
        {
            return await Task.Factory.StartNew(
                Compute, cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
        finally
        {
            monitor.End();
        }
    }

    private void Advance(RunProgress progress, bool quietly)
    {
        Progress = progress.Fraction;
        string left = progress.Remaining is { } time ? $", about {Wording.Duration(time)} left" : "";
        if (!quietly)
            space.Status.Say($"Running: {progress.FramesDone} of {progress.FrameCount} frames done{left}.");
    }

    private void Explain(Exception failure)
    {
        // libtorch puts a native stack trace in its messages.
        static string Cause(Exception blamed) => (blamed.InnerException ?? blamed).Message.Split('\n')[0];

        Problem[] problems = failure switch
        {
            GraphException refusal => [.. refusal.Faults.Select(fault => new Problem(fault.NodeId, fault.Message))],
            NodeException fault => [new Problem(fault.NodeId, fault.NodeId is null ? fault.Message : Cause(fault))],
            _ => [new Problem((failure as NodeFailedException)?.NodeId, Cause(failure))],
        };
        if (!Engine.IsUserFault(failure))
            Console.Error.WriteLine(failure);
        foreach (Problem problem in problems)
            space.Problems.Add(problem);
        space.Status.Complain($"{problems[0].Place}: {problems[0].Message}");
    }
}
