using System.Diagnostics;
using Avalonia.Threading;
using Lnst.Editor.Shell;
using Lnst.Nodes;

namespace Lnst.Editor.Running;

/// <summary>Preview, Run and Cancel. One job runs at a time, off the window's thread.</summary>
internal sealed partial class RunViewModel : ObservableObject, IDisposable
{
    // A preview waits for a drag or a scrub to rest. A single edit has only to be reviewed.
    private static readonly TimeSpan LongPause = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan ShortPause = TimeSpan.FromMilliseconds(20);

    private readonly Workspace space;
    private readonly DispatcherTimer pause = new() { Interval = LongPause };
    private CancellationTokenSource stop = new();

    // What the last preview was of, so that one which failed or was cancelled does not start again by itself.
    private (string Signatures, int Frame)? attempted;

    // The problem that the status line tells of.
    private Problem? blamed;
    private Job job;

    public RunViewModel(Workspace space)
    {
        this.space = space;
        Survey = new FrameSurvey(space);
        pause.Tick += (_, _) => PreviewAgain();
        space.Problems.Reviewed += () => Survey.Refresh();
        space.Problems.PropertyChanged += (_, _) => RecoverIfMended();
        space.Viewer.Wanting += pause.Start;
        space.Session.Changed += () => Postpone(space.Session.IsInGesture ? LongPause : ShortPause);
        space.Timeline.PropertyChanged += (_, change) =>
        {
            if (change.PropertyName == nameof(space.Timeline.Frame))
                Postpone(LongPause);
        };
        space.Session.Opened += () =>
        {
            stop.Cancel();
            Survey.Forget();
            attempted = null;
        };
    }

    private enum Job
    {
        Draft,
        FullPreview,
        Wedge,
        Run,
    }

    [ObservableProperty]
    [NotifyCanExecuteChangedFor(nameof(CancelCommand))]
    public partial bool IsBusy { get; private set; }

    [ObservableProperty]
    [NotifyCanExecuteChangedFor(nameof(PreviewCommand), nameof(PreviewFullyCommand), nameof(RunCommand))]
    [NotifyCanExecuteChangedFor(nameof(WedgeCommand))]
    public partial bool IsRunningRange { get; private set; }

    [ObservableProperty]
    public partial double Progress { get; private set; }

    /// <summary>Whether what the viewer lacks is previewed without being asked for.</summary>
    [ObservableProperty]
    public partial bool IsAutomatic { get; set; } = true;

    public FrameSurvey Survey { get; }

    /// <summary>Ends when no job is left. It never fails: failures go to the list of problems.</summary>
    public Task Work { get; private set; } = Task.CompletedTask;

    private bool CanStart => !IsRunningRange;

    private (string, int) Wanted => (
        string.Join(' ', space.Viewer.Needed.Select(id => space.Results.Signed.GetValueOrDefault(id))),
        space.Timeline.Frame);

    public void CancelWedge()
    {
        if (job == Job.Wedge)
            stop.Cancel();
    }

    public void Dispose()
    {
        pause.Stop();
        stop.Dispose();
    }

    [RelayCommand(CanExecute = nameof(CanStart))]
    private void Preview() => Start(Job.Draft, isAsked: true);

    [RelayCommand(CanExecute = nameof(CanStart))]
    private void PreviewFully() => Start(Job.FullPreview, isAsked: true);

    [RelayCommand(CanExecute = nameof(CanStart))]
    private void Run() => Start(Job.Run, isAsked: true);

    [RelayCommand(CanExecute = nameof(CanStart))]
    private void Wedge() => Start(Job.Wedge, isAsked: true);

    [RelayCommand(CanExecute = nameof(IsBusy))]
    private void Cancel()
    {
        stop.Cancel();
        if (IsBusy)
            space.Status.Say("Cancelling…");
    }

    private void Postpone(TimeSpan wait)
    {
        pause.Stop();
        pause.Interval = wait;
        pause.Start();
    }

    partial void OnIsAutomaticChanged(bool value) => TryAgain();

    private void TryAgain()
    {
        if (!IsBusy)
            attempted = null;
        Postpone(LongPause);
    }

    private void RecoverIfMended()
    {
        if (blamed is null || space.Problems.Items.Contains(blamed))
            return;
        blamed = null;
        space.Status.Withdraw();
        TryAgain();
    }

    // Only a draft gives way: a click on another node must not cost a long preview.
    private void PreviewAgain()
    {
        pause.Stop();
        pause.Interval = LongPause;
        if (IsAutomatic && attempted != Wanted && space.Viewer.LacksResult
            && (!IsBusy || job == Job.Draft) && !space.Timeline.IsPlaying)
        {
            Start(Job.Draft, isAsked: false);
        }
    }

    private void Start(Job next, bool isAsked)
    {
        (attempted, blamed, job) = (Wanted, null, next);
        stop.Cancel();
        stop.Dispose();
        stop = new CancellationTokenSource();
        (IsBusy, IsRunningRange) = (true, next == Job.Run);
        Work = Perform(Work, isAsked, stop);
    }

    private async Task Perform(Task before, bool isAsked, CancellationTokenSource own)
    {
        CancellationToken cancellation = own.Token;
        await before;
        if (own != stop)
            return;

        (bool isPreview, bool isWedge) = (job != Job.Run, job == Job.Wedge);
        Quality quality = job == Job.Draft || (isWedge && !space.Wedge.IsFull) ? Quality.Draft
            : isPreview && space.Settings.Quality == Quality.Draft ? Quality.Default
            : space.Settings.Quality;
        var question = new OverwriteQuestion(space.Prompt, cancellation);
        var clock = Stopwatch.StartNew();
        (Progress, blamed) = (0, null);
        space.Status.Say(isWedge ? "Making the tiles…" : isPreview ? "Previewing…" : "Starting the run…");
        try
        {
            space.Problems.ForgetPreview();
            if (isAsked)
                space.Problems.Check();
            await space.Problems.Checking;
            await Survey.Refresh(force: !isPreview).WaitAsync(cancellation);
            if (isWedge)
            {
                string made = await space.Wedge.Compute(quality, done => Progress = done, cancellation);
                space.Status.Say($"{made} in {Wording.Duration(clock.Elapsed)}.");
                return;
            }

            RunReport report = await Execute(isPreview, quality, question, cancellation);
            string time = Wording.Duration(clock.Elapsed);
            int warnings = report.Messages.Count(message => message.IsWarning);
            string caveat = warnings > 0 ? $" with {Wording.Count(warnings, "warning")}" : "";
            space.Problems.IsOpen |= !isPreview && warnings > 0;
            space.Status.Say(isPreview
                ? $"Previewed frame {FrameSelection.Of(report.Frames.DefaultIfEmpty(space.Timeline.Frame))} in {time}."
                : $"Ran {Wording.Count(report.Frames.Count, "frame")} in {time}{caveat}, into {report.OutputFolder}");
        }
        catch (Exception failure) when (isWedge && failure is not OperationCanceledException)
        {
            // The error may be in the values that were tried, so it is not among the graph's.
            space.Wedge.Explain(failure);
        }
        catch (OperationCanceledException)
        {
            space.Status.Say(isPreview ? "Cancelled."
                : question.WasDeclined ? "Cancelled. The earlier results are as they were."
                : "Cancelled. The frames written so far are complete.");
        }
        catch (Exception failure)
        {
            Explain(failure, isPreview);
            space.Problems.IsOpen |= isAsked;
        }
        finally
        {
            // A run leaves the timeline where it stopped, and a preview of that frame would hide how it ended.
            if (!isPreview && attempted is not null)
                attempted = Wanted;
            if (own == stop)
                (IsBusy, IsRunningRange) = (false, false);
            if (isWedge)
                TryAgain();
        }
    }

    private async Task<RunReport> Execute(
        bool isPreview, Quality quality, OverwriteQuestion question, CancellationToken cancellation)
    {
        (GraphDocument graph, NodeCatalogue catalogue) = (space.Session.Root, space.Session.Catalogue);
        (string? viewed, int seed, string folder) =
            (space.Viewer.Subject, space.Settings.Seed, space.Settings.OutputFolder);
        FrameSelection? frames = isPreview ? FrameSelection.Of([space.Timeline.Frame]) : space.Settings.Frames;
        string[] needed = [.. space.Viewer.Needed];
        attempted = Wanted;
        space.Viewer.BeginLive();

        var monitor = new RunMonitor(space, isPreview, isDraft: quality == Quality.Draft);
        monitor.Advanced += progress => Advance(progress, isPreview || cancellation.IsCancellationRequested);
        monitor.Started += id =>
        {
            if (isPreview && !cancellation.IsCancellationRequested)
                space.Status.Say($"Previewing: {space.Graph.Holder(id)?.Title ?? id}…");
        };
        RunReport Compute()
        {
            GraphPlan plan = isPreview
                ? PreviewPlan.Compile(graph, catalogue, viewed)
                : GraphPlan.Compile(graph, catalogue, Engine.IsUserFault);
            RunOptions usual = isPreview ? space.Engine.Options(quality) : space.Engine.FullOptions(plan, quality);
            RunOptions options = (isPreview ? usual : question.AddedTo(usual)) with
            {
                OutputFolder = folder,
                Frames = frames,
                Seed = seed,
                Observed = needed,
                Observer = monitor.Observe,
                Watches = _ => true,
            };
            return plan.Run(options, cancellation);
        }

        space.Session.Opened += monitor.Mute;
        try
        {
            return await Task.Factory.StartNew(
                Compute, cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
        finally
        {
            space.Session.Opened -= monitor.Mute;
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

    private void Explain(Exception failure, bool isPreview)
    {
        // libtorch puts a native stack trace in its messages.
        static string Cause(Exception thrown) => (thrown.InnerException ?? thrown).Message.Split('\n')[0];

        Problem[] problems = failure switch
        {
            GraphException refusal => [.. refusal.Faults.Select(fault => new Problem(fault.NodeId, fault.Message))],
            NodeException fault => [new Problem(fault.NodeId, fault.NodeId is null ? fault.Message : Cause(fault))],
            _ => [new Problem((failure as NodeFailedException)?.NodeId, Cause(failure))],
        };
        if (!Engine.IsUserFault(failure))
            Console.Error.WriteLine(failure);
        foreach (Problem problem in problems)
            space.Problems.Add(problem, isPreview);
        blamed = problems[0];
        space.Status.Complain($"{problems[0].Place}: {problems[0].Message}");
    }
}
