using System.Diagnostics;
using Lnst.Editor.Dialogs;
using Lnst.Editor.Editing;
using Lnst.Editor.Evaluation;
using Lnst.Editor.Theme;
using Lnst.Editor.Wedges;

namespace Lnst.Editor.Running;

/// <summary>Preview, Run and Cancel. One job runs at a time, off the window's thread.</summary>
internal sealed partial class RunViewModel : ObservableObject, IDisposable
{
    private readonly GraphExecutor executor;
    private readonly AutoPreview automatic;
    private readonly WedgeViewModel wedge;
    private readonly ProblemList problems;
    private readonly StatusLine status;
    private readonly PromptViewModel prompt;
    private CancellationTokenSource stop = new();

    // The problem that the status line tells of.
    private Problem? blamed;
    private Job job;

    public RunViewModel(
        GraphSession session, GraphExecutor executor, AutoPreview automatic, FrameFinder finder, WedgeViewModel wedge,
        ProblemList problems, StatusLine status, PromptViewModel prompt)
    {
        (this.executor, this.automatic, FrameFinder, this.wedge) = (executor, automatic, finder, wedge);
        (this.problems, this.status, this.prompt) = (problems, status, prompt);
        automatic.Due += PreviewAgain;
        problems.Reviewed += () => FrameFinder.Refresh();
        problems.PropertyChanged += (_, _) => RecoverIfMended();
        wedge.Closed += () =>
        {
            if (job == Job.Wedge)
                stop.Cancel();
        };
        session.Opened += () =>
        {
            stop.Cancel();
            FrameFinder.Forget();
        };
    }

    private enum Job
    {
        QuickPreview,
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

    public FrameFinder FrameFinder { get; }

    /// <summary>Ends when no job is left. It never fails: failures go to the list of problems.</summary>
    public Task Work { get; private set; } = Task.CompletedTask;

    private bool CanStart => !IsRunningRange;

    public void Dispose()
    {
        automatic.Dispose();
        stop.Dispose();
    }

    [RelayCommand(CanExecute = nameof(CanStart))]
    private void Preview() => Start(Job.QuickPreview, isAsked: true);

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
            status.Say("Cancelling…");
    }

    partial void OnIsAutomaticChanged(bool value) => TryAgain();

    private void TryAgain() => automatic.Retry(reset: !IsBusy);

    private void RecoverIfMended()
    {
        if (blamed is null || problems.Items.Contains(blamed))
            return;
        blamed = null;
        status.ClearError();
        TryAgain();
    }

    // Only a quick preview gives way: a click on another node must not cost a long one.
    private void PreviewAgain()
    {
        if (IsAutomatic && (!IsBusy || job == Job.QuickPreview))
            Start(Job.QuickPreview, isAsked: false);
    }

    private void Start(Job next, bool isAsked)
    {
        automatic.MarkAttempted();
        (blamed, job) = (null, next);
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

        Job current = job;
        (bool isPreview, bool isWedge) = (job != Job.Run, job == Job.Wedge);
        var question = new OverwriteQuestion(prompt, cancellation);
        var clock = Stopwatch.StartNew();
        (Progress, blamed) = (0, null);
        status.Say(isWedge ? "Making the tiles…" : isPreview ? "Previewing…" : "Starting the run…");
        try
        {
            problems.ForgetPreview();
            if (isAsked)
                problems.Check();
            await problems.Checking;
            await FrameFinder.Refresh(force: !isPreview).WaitAsync(cancellation);
            if (!isWedge)
                automatic.MarkAttempted();
            status.Say(await Compute(current, question, clock, cancellation));
        }
        catch (Exception failure) when (isWedge && failure is not OperationCanceledException)
        {
            // The error may be in the values that were tried, so it is not among the graph's.
            wedge.Explain(failure);
        }
        catch (OperationCanceledException)
        {
            status.Say(isPreview ? "Cancelled."
                : question.WasDeclined ? "Cancelled. The earlier results are as they were."
                : "Cancelled. The frames written so far are complete.");
        }
        catch (Exception failure)
        {
            Explain(failure, isPreview);
            problems.IsOpen |= isAsked;
        }
        finally
        {
            // A run leaves the timeline where it stopped, and a preview of that frame would hide how it ended.
            if (!isPreview && automatic.HasAttempted)
                automatic.MarkAttempted();
            if (own == stop)
                (IsBusy, IsRunningRange) = (false, false);
            if (isWedge)
                TryAgain();
        }
    }

    /// <summary>Does a job, and returns what the status line is to say.</summary>
    private async Task<string> Compute(
        Job current, OverwriteQuestion question, Stopwatch clock, CancellationToken cancellation)
    {
        void Advance(double fraction) => Progress = fraction;
        string Time() => Wording.Duration(clock.Elapsed);
        if (current == Job.Wedge)
            return $"Made {Wording.Count(await wedge.Compute(Advance, cancellation), "tile")} in {Time()}.";
        if (current != Job.Run)
        {
            FrameSelection frames = await executor.Preview(current == Job.FullPreview, Advance, cancellation);
            return $"Previewed frame {frames} in {Time()}.";
        }

        RunReport report = await executor.Run(question, Advance, cancellation);
        int warnings = report.Messages.Count(message => message.IsWarning);
        problems.IsOpen |= warnings > 0;
        string caveat = warnings > 0 ? $" with {Wording.Count(warnings, "warning")}" : "";
        return $"Ran {Wording.Count(report.Frames.Count, "frame")} in {Time()}{caveat}, into {report.OutputFolder}";
    }

    private void Explain(Exception failure, bool isPreview)
    {
        if (!Engine.IsUserError(failure))
            Console.Error.WriteLine(failure);
        Problem[] found = Problem.AllOf(failure);
        foreach (Problem problem in found)
            problems.Add(problem, isPreview);
        blamed = found[0];
        status.ShowError($"{found[0].Place}: {found[0].Message}");
    }
}
