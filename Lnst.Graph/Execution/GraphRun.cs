using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace Lnst.Graph;

/// <summary>One run of a plan: open, process, finish, dispose, record.</summary>
internal sealed class GraphRun : IDisposable
{
    private const string RecordOwner = "the run's record";
    private const string HostOwner = "the command";

    private readonly DateTimeOffset startedAt = DateTimeOffset.UtcNow;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly List<Stage> stages = [];
    private readonly GraphPlan plan;
    private readonly RunOptions options;
    private readonly Activity? span;
    private readonly RunJournal journal;
    private readonly RunFiles files;
    private readonly NodeCaller caller;
    private readonly WorkerLane compute;
    private readonly WorkerLane io;
    private readonly OutOfMemoryHandler memory;
    private EarlierResults? earlier;
    private string? recordPath;
    private bool complete;

    public GraphRun(GraphPlan plan, RunOptions options, CancellationToken cancellation)
    {
        this.plan = plan;
        this.options = options;
        journal = new RunJournal(RunMetrics.ObserverFor(plan) + options.Observer);
        files = new RunFiles(options.OutputFolder);
        span = RunTelemetry.StartRun(plan.Document.FilePath);
        caller = new NodeCaller(options, span?.Context ?? default, cancellation);
        compute = new WorkerLane(Lane.Compute, options.ComputeWorkers);
        io = options.IoWorkers == 0 ? compute : new WorkerLane(Lane.Io, options.IoWorkers);
        memory = new OutOfMemoryHandler(options, stages, caller, RecordStop);
    }

    private int[] Frames => [.. FrameAssignment.Ends(stages)
        .Where(stage => !stage.Plan.IsConstant).SelectMany(stage => stage.Frames).Distinct().Order()];

    /// <param name="sourcesOnly">Stop as soon as the frames are known.</param>
    public RunReport Execute(bool sourcesOnly = false)
    {
        caller.Guard(null, null, () =>
        {
            CreateStages();
            using MemoryMonitor? watch = memory.Watch();
            OpenSources();
            if (!sourcesOnly)
                RunNodes();
            complete = true;
        });
        foreach (Stage stage in Enumerable.Reverse(stages))
        {
            if (stage.Node is IDisposable disposable)
                caller.CallOnLane(stage, "dispose", disposable.Dispose);
            stage.Cached?.Dispose();
            stage.Context.End();
        }

        RunReport report = Report();
        Exception? explained = memory.Explain(caller.Failure);
        string status = explained is not null ? "failed" : complete ? "done" : "interrupted";
        if (recordPath is not null)
            caller.Guard(null, null, () => WriteRecord(recordPath, report, status, explained));
        if ((explained ?? caller.Failure) is { } failure)
        {
            span?.SetStatus(ActivityStatusCode.Error, failure.Message);
            ExceptionDispatchInfo.Throw(failure);
        }

        return complete ? report : throw new OperationCanceledException("The run was interrupted.");
    }

    public void Dispose()
    {
        compute.Dispose();
        io.Dispose();
        caller.Dispose();
        span?.Dispose();
    }

    private void OpenSources()
    {
        foreach (NodeMessage note in plan.Notes)
            journal.Publish(note);

        // Sources come first, because the others may ask for their frames.
        CallEach(stages.Where(stage => stage.Plan.Type.Kind == NodeKind.Source), "open", OpenSource);
        FrameAssignment.Assign(stages, options.Frames);
    }

    private void RunNodes()
    {
        foreach (Stage source in stages.Where(stage => stage.Plan.Type.Kind == NodeKind.Source))
            caller.CheckFrames(source);
        CallEach(stages.Where(stage => stage.Plan.Type.Kind != NodeKind.Source), "open", stage =>
        {
            stage.Node.CallOpen(stage.Context);
            stage.LayOut(stage.Plan.AtKeys(stage.Node).Max(posed => posed.WindowRadius));
        });
        foreach (Stage source in stages.Where(stage => stage.Plan.Type.Kind == NodeKind.Source))
            source.LayOut(radius: 0);

        if (options.Cache is { } cache)
        {
            foreach (Stage stage in stages.Where(stage => stage.Plan.Type.Kind != NodeKind.Sink))
                stage.Cached = new MemoryCachedStage(cache, stage, options, journal);
        }

        // Before anything is written, as they may be what fills the disk.
        foreach (string folder in files.OutputFolders.Union(options.RecordName is null ? [] : [files.OutputFolder]))
            TemporaryFiles.RemoveAbandoned(folder, startedAt.UtcDateTime);
        using DiskCachedRun? store = options.Store is null ? null : new(stages, options, journal, caller.Cancellation);
        store?.Plan();
        earlier = options.RecordName is null ? null : new EarlierResults(stages, files, options, Frames);
        RunOutline outline = Outline();
        foreach (NodeMessage message in options.Admit?.Invoke(outline) ?? [])
            journal.Publish(message);
        memory.Prepare(outline);

        // A run that is refused leaves the record of the results that are there.
        caller.Cancellation.ThrowIfCancellationRequested();
        BeginRecord();
        journal.Publish(new RunStarted(Frames));
        new Pipeline(stages, caller, journal, store, io, options.FramesInFlight).Run();
        IEnumerable<Stage> sinks = stages.Where(s => s.Plan.Type.Kind == NodeKind.Sink && s.Frames is not []);
        CallEach(sinks, "finish", sink => sink.Node.CallFinish());
        foreach (NodeMessage message in options.Review?.Invoke(Report()) ?? [])
            journal.Publish(message);
    }

    private RunOutline Outline()
    {
        OpenNode Open(Stage stage) => new(
            stage.Plan,
            stage.Node,
            stage.Frames,
            stage.FramesTo(FrameAction.Compute),
            stage.Windows.Select(window => window.Last - window.First + 1).DefaultIfEmpty(1).Max(),
            () => [.. files.WrittenBy(stage.Plan.Id).Where(path => earlier?.Keeps(path) != true)]);
        return new RunOutline([.. stages.Select(Open)], files.OutputFolder, options.FramesInFlight);
    }

    private void CreateStages()
    {
        if (plan.Document.FilePath is { } graphFile)
            files.DeclareInput(graphFile);
        foreach (string name in options.HostOutputs)
            files.Claim(HostOwner, name);
        var shared = new RunContext(options.Seed, options.Services, options.Watches, journal, files);
        var stageOf = new Dictionary<PlannedNode, Stage>();
        foreach (PlannedNode node in plan.Nodes)
        {
            var context = new NodeContext(node.Id, shared, caller.Cancellation);
            foreach ((_, string path) in node.Files)
                context.DeclareInput(path);
            Stage[] feeds = [.. node.Inputs.Values.Select(feed => stageOf[feed])];
            WorkerLane lane = node.Type.Lane == Lane.Io ? io : compute;
            stageOf[node] = new Stage(node, node.Instantiate(), context, lane, feeds);
            stages.Add(stageOf[node]);
        }
    }

    private static void OpenSource(Stage source)
    {
        source.Node.CallOpen(source.Context);
        source.Frames = [.. source.Node.OfferedFrames!.Distinct().Order()];
        if (source.Frames.Length == 0)
            throw new NodeException("it has no frames. Check its parameters.");
    }

    private void CallEach(IEnumerable<Stage> chosen, string phase, Action<Stage> call)
    {
        caller.Cancellation.ThrowIfCancellationRequested();
        foreach (Stage stage in chosen)
        {
            caller.CallOnLane(stage, phase, () => call(stage));
            caller.Cancellation.ThrowIfCancellationRequested();
        }
    }

    // Writing the record now shows that the output folder is writable, before any frame has been paid for.
    private void BeginRecord()
    {
        if (options.RecordName is null)
            return;
        string path = files.Claim(RecordOwner, options.RecordName);
        earlier!.MakeWay(journal);
        try
        {
            WriteRecord(path, Report(), "running");
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw RunFiles.CannotWrite(path, failure);
        }

        recordPath = path;
        options.Repeats?.CompareWith(RunRecord.Load(path), journal);
    }

    // The process may not live to write its last record, nor to wait for the disk.
    private void RecordStop(Exception failure)
    {
        if (Volatile.Read(ref recordPath) is { } path)
            caller.Guard(null, null, () => WriteRecord(path, Report(), "failed", failure, durable: false));
    }

    private void WriteRecord(
        string path, RunReport report, string status, Exception? failure = null, bool durable = true) =>
        RunRecordWriter.Write(
            path, plan.Expanded, options, report, earlier!.Remaining(complete), status, failure?.Message, durable);

    private RunReport Report() => new(
        startedAt,
        clock.Elapsed,
        Frames,
        [.. stages.Select(s => new NodeReport(s.Plan, s.FramesDone, s.Busy, files.WrittenBy(s.Plan.Id)))],
        journal.Messages,
        journal.Measurements,
        files.Inputs,
        files.OutputFolder);
}
