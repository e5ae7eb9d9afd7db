using System.Diagnostics;

namespace Lnst.Graph;

/// <summary>Makes every call into node code, and turns the first failure into the end of the run.</summary>
internal sealed class NodeCaller(RunOptions options, ActivityContext runSpan, CancellationToken interruption)
    : IDisposable
{
    private readonly CancellationTokenSource stop = CancellationTokenSource.CreateLinkedTokenSource(interruption);
    private Exception? failure;

    public CancellationToken Cancellation => stop.Token;

    public bool IsStopping => stop.IsCancellationRequested;

    /// <summary>What went wrong first. An interruption is not a failure.</summary>
    public Exception? Failure => Volatile.Read(ref failure);

    /// <summary>Runs node code on this thread, inside its span and scopes, and returns the time it took.</summary>
    public TimeSpan Call(Stage stage, string phase, int? frame, Action body)
    {
        // As a task of the default scheduler, so that tasks which the node starts and waits for do not queue on the
        // lane that it is blocking.
        var call = new Task(() =>
        {
            using Activity? span = RunTelemetry.StartCall(runSpan, stage.Plan.Id, stage.Plan.Type.Name, phase, frame);
            try
            {
                using IDisposable? hostScope = options.EnterNode?.Invoke(WorkerLane.Current);
                using var scope = new SharedScope();
                body();
            }
            catch (Exception thrown) when (!IsEchoOfStop(thrown))
            {
                span?.SetStatus(ActivityStatusCode.Error, thrown.Message).AddException(thrown);
                throw;
            }
        });
        long started = Stopwatch.GetTimestamp();
        stage.BeginCall();
        call.RunSynchronously(TaskScheduler.Default);
        TimeSpan elapsed = Stopwatch.GetElapsedTime(started);
        stage.EndCall(elapsed);
        call.GetAwaiter().GetResult();
        return elapsed;
    }

    /// <summary>Makes a call that belongs to no frame, on the node's lane, and waits for it.</summary>
    public void CallOnLane(Stage stage, string phase, Action body) =>
        stage.Lane.Run(() => Guard(stage, null, () => Call(stage, phase, null, body)));

    /// <summary>Lets a source check each of its frames, on its lane, and waits for it.</summary>
    public void CheckFrames(Stage source) => CallOnLane(source, "check", () =>
    {
        foreach (int frame in source.Frames.TakeWhile(_ => !IsStopping))
            Guard(source, frame, () => source.Node.CallCheck(frame));
    });

    /// <summary>Runs an action, and blames the stage, if there is one, for what it throws.</summary>
    public void Guard(Stage? stage, int? frame, Action action)
    {
        try
        {
            action();
        }
        catch (Exception thrown)
        {
            if (!IsEchoOfStop(thrown))
                Fail(stage is null ? thrown : Blame(stage, frame, Unwrap(thrown)));
        }
    }

    /// <summary>Stops the run, from any thread.</summary>
    public void Fail(Exception reason)
    {
        Interlocked.CompareExchange(ref failure, reason, null);
        // The nodes' own cancellation callbacks run elsewhere, where they can neither block nor fail this thread.
        _ = stop.CancelAsync();
    }

    public void Dispose() => stop.Dispose();

    // Parallel.For wraps what its body throws.
    private static Exception Unwrap(Exception thrown) =>
        thrown is AggregateException { InnerException: { } inner } ? Unwrap(inner) : thrown;

    private bool IsEchoOfStop(Exception thrown) =>
        (IsStopping || interruption.IsCancellationRequested) && Unwrap(thrown) is OperationCanceledException;

    private Exception Blame(Stage stage, int? frame, Exception cause)
    {
        string id = stage.Plan.Id;
        string message = frame is null
            ? $"node '{id}': {cause.Message}"
            : FormattableString.Invariant($"node '{id}', frame {frame}: {cause.Message}");
        return cause is NodeException || options.IsUserFault(cause)
            ? new NodeException(message, cause) { NodeId = id, Frame = frame }
            : new NodeFailedException(message, cause, id, frame);
    }
}
