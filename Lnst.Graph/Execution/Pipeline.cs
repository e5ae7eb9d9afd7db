using System.Threading.Tasks.Dataflow;

namespace Lnst.Graph;

/// <summary>
/// Runs every frame through the stages, each a bounded Dataflow block.
/// </summary>
/// <remarks>
/// <see cref="JobSchedule"/> puts each job in a wave, and it needs only jobs of that wave or earlier ones. A wave
/// is admitted once the wave FramesInFlight before it is done. That bounds memory, and cannot deadlock: the oldest
/// open wave always has a job whose inputs are there, and no block is ever offered more than it can hold.
/// </remarks>
internal sealed class Pipeline
{
    /// <summary>Stands for a result that no consumer will look at.</summary>
    private static readonly object Unneeded = new();

    private readonly Lock gate = new();
    private readonly TaskCompletionSource idle = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly NodeCaller caller;
    private readonly FrameProcessor work;
    private readonly WorkerLane io;
    private readonly ProgressTracker progress;
    private readonly int framesInFlight;
    private readonly PipelineStage[] parts;
    private readonly int[] jobsLeftInWave;
    private int oldestOpenWave;
    private int jobsPosted;

    public Pipeline(
        IReadOnlyList<Stage> stages, NodeCaller caller, RunJournal journal, DiskCachedRun? store, WorkerLane io,
        int framesInFlight)
    {
        this.caller = caller;
        this.io = io;
        work = new FrameProcessor(caller, journal, store);
        progress = new ProgressTracker(stages, journal);
        Dictionary<Stage, int[]> waves = JobSchedule.Of(stages);
        jobsLeftInWave = new int[waves.Values.SelectMany(each => each).Max() + 1];
        this.framesInFlight = Math.Min(framesInFlight, jobsLeftInWave.Length);
        parts = [.. stages.Select(stage => new PipelineStage(stage, waves[stage], this))];

        Dictionary<Stage, PipelineStage> partOf = parts.ToDictionary(part => part.Stage);
        foreach (PipelineStage part in parts)
        {
            foreach ((int port, Stage feed) in part.Stage.Feeds.Index())
                partOf[feed].Consumers.Add((part.Queue, port));
            foreach (int wave in waves[part.Stage])
                jobsLeftInWave[wave]++;
        }
    }

    /// <summary>Returns when every job is done or the caller has stopped, with every value released.</summary>
    public void Run()
    {
        lock (gate)
            PostReadyJobs();
        idle.Task.Wait();

        using var leftovers = new DisposalList();
        foreach (PipelineStage part in parts)
        {
            part.Block.Complete();
            part.Block.Completion.Wait();
            part.Queue.MoveAllTo(leftovers);
            leftovers.Add(part.State);
        }

        if (oldestOpenWave < jobsLeftInWave.Length && !caller.IsStopping)
            throw new InvalidOperationException($"The pipeline stalled at wave {oldestOpenWave}.");
    }

    private void PostReadyJobs()
    {
        foreach (PipelineStage part in parts)
        {
            while (!caller.IsStopping
                && part.WaveOf(part.Queue.Next) < oldestOpenWave + framesInFlight
                && part.Queue.TryTake() is { } job)
            {
                // A refused job would leave its wave open, which Run reports.
                if (part.Block.Post(job))
                    jobsPosted++;
                RunMetrics.RecordQueue(part.Stage.Plan, part.Queue.Next - part.JobsStarted);
            }
        }

        if (jobsPosted == 0)
            idle.TrySetResult();
    }

    // Blocks get no cancellation token: a cancelled block drops its queue, and with it references to release.
    private void Work(PipelineStage part, Job job)
    {
        Stage stage = part.Stage;
        Interlocked.Increment(ref part.JobsStarted);
        lock (gate)
            RunMetrics.RecordQueue(stage.Plan, part.Queue.Next - part.JobsStarted);
        caller.Guard(stage, stage.FrameAt(job.Index), () =>
        {
            using (job.References)
            {
                if (!caller.IsStopping)
                    Process(part, job);
            }
        });

        // Only now that the job's inputs are released may a new wave take their place.
        Retire(part.WaveOf(job.Index));
    }

    private void Retire(int wave)
    {
        lock (gate)
        {
            jobsLeftInWave[wave]--;
            while (oldestOpenWave < jobsLeftInWave.Length && jobsLeftInWave[oldestOpenWave] == 0)
                oldestOpenWave++;
            jobsPosted--;
            PostReadyJobs();
        }
    }

    private void Process(PipelineStage part, Job job)
    {
        Stage stage = part.Stage;
        JobResult outcome = work.Do(stage, job, part.State.Value);
        if (stage.Plan.Type.Kind == NodeKind.Sequential)
        {
            job.References.Add(part.State);
            part.State = new RetainedValue(job.Index + 1 < stage.Frames.Length ? outcome.State : null);
        }

        if (outcome.Store is { } store)
            StoreLater(store, part.WaveOf(job.Index));
        progress.Count(stage, job.Index, outcome.Elapsed);
        lock (gate)
        {
            foreach ((JobQueue queue, int port) in part.Consumers)
                queue.Put(port, job.Index, outcome.Result ?? Unneeded);
        }
    }

    // As one more job of its wave, so that a slow disk holds the run back and does not fill the memory.
    private void StoreLater(Action store, int wave)
    {
        lock (gate)
        {
            jobsLeftInWave[wave]++;
            jobsPosted++;
        }

        io.Post(wave, () =>
        {
            store();
            Retire(wave);
        });
    }

    private sealed class PipelineStage
    {
        public int JobsStarted;

        private readonly int[] waves;

        public PipelineStage(Stage stage, int[] waves, Pipeline pipeline)
        {
            this.waves = waves;
            Stage = stage;
            Queue = new JobQueue(stage);
            int parallelism = stage.Plan.Type.Kind is NodeKind.PerFrame or NodeKind.Windowed ? stage.Lane.Workers : 1;
            Block = new ActionBlock<Job>(job => pipeline.Work(this, job), new ExecutionDataflowBlockOptions
            {
                // A job still counts against the bound while its last lines admit the next wave.
                BoundedCapacity = pipeline.framesInFlight + parallelism,
                MaxDegreeOfParallelism = parallelism,
                // A worker chooses again after every job, and takes the block whose next job is of the oldest wave.
                MaxMessagesPerTask = 1,
                TaskScheduler = stage.Lane.CreateScheduler(() => WaveOf(Volatile.Read(ref JobsStarted))),
            });
        }

        public Stage Stage { get; }

        public JobQueue Queue { get; }

        public ActionBlock<Job> Block { get; }

        public List<(JobQueue Queue, int Port)> Consumers { get; } = [];

        public RetainedValue State { get; set; }

        /// <summary>Past the last job it is 0, so that the block is free to end.</summary>
        public int WaveOf(int index) => index < waves.Length ? waves[index] : 0;
    }
}
