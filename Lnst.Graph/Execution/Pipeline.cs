using System.Threading.Tasks.Dataflow;

namespace Lnst.Graph;

/// <summary>
/// Runs every frame through the stages, each a bounded Dataflow block.
/// </summary>
/// <remarks>
/// A job belongs to one of the <see cref="Waves"/>, and needs only jobs of that wave or earlier ones. A wave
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
    private readonly FrameWork work;
    private readonly WorkerLane io;
    private readonly ProgressTracker progress;
    private readonly int framesInFlight;
    private readonly Station[] stations;
    private readonly int[] jobsLeftInWave;
    private int oldestOpenWave;
    private int jobsPosted;

    public Pipeline(
        IReadOnlyList<Stage> stages, NodeCaller caller, RunJournal journal, StoredRun? store, WorkerLane io,
        int framesInFlight)
    {
        this.caller = caller;
        this.io = io;
        work = new FrameWork(caller, journal, store);
        progress = new ProgressTracker(stages, journal);
        Dictionary<Stage, int[]> waves = Waves.Of(stages);
        jobsLeftInWave = new int[waves.Values.SelectMany(each => each).Max() + 1];
        this.framesInFlight = Math.Min(framesInFlight, jobsLeftInWave.Length);
        stations = [.. stages.Select(stage => new Station(stage, waves[stage], this))];

        Dictionary<Stage, Station> stationOf = stations.ToDictionary(station => station.Stage);
        foreach (Station station in stations)
        {
            foreach ((int port, Stage feed) in station.Stage.Feeds.Index())
                stationOf[feed].Consumers.Add((station.Inbox, port));
            foreach (int wave in waves[station.Stage])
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
        foreach (Station station in stations)
        {
            station.Block.Complete();
            station.Block.Completion.Wait();
            station.Inbox.MoveAllTo(leftovers);
            leftovers.Add(station.State);
        }

        if (oldestOpenWave < jobsLeftInWave.Length && !caller.IsStopping)
            throw new InvalidOperationException($"The pipeline stalled at wave {oldestOpenWave}.");
    }

    private void PostReadyJobs()
    {
        foreach (Station station in stations)
        {
            while (!caller.IsStopping
                && station.WaveOf(station.Inbox.Next) < oldestOpenWave + framesInFlight
                && station.Inbox.TryTake() is { } job)
            {
                // A refused job would leave its wave open, which Run reports.
                if (station.Block.Post(job))
                    jobsPosted++;
                RunTelemetry.RecordQueue(station.Stage.Plan, station.Inbox.Next - station.JobsStarted);
            }
        }

        if (jobsPosted == 0)
            idle.TrySetResult();
    }

    // Blocks get no cancellation token: a cancelled block drops its queue, and with it references to release.
    private void Work(Station station, Job job)
    {
        Stage stage = station.Stage;
        Interlocked.Increment(ref station.JobsStarted);
        lock (gate)
            RunTelemetry.RecordQueue(stage.Plan, station.Inbox.Next - station.JobsStarted);
        caller.Guard(stage, stage.FrameAt(job.Index), () =>
        {
            using (job.References)
            {
                if (!caller.IsStopping)
                    Process(station, job);
            }
        });

        // Only now that the job's inputs are released may a new wave take their place.
        Retire(station.WaveOf(job.Index));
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

    private void Process(Station station, Job job)
    {
        Stage stage = station.Stage;
        Outcome outcome = work.Do(stage, job, station.State.Value);
        if (stage.Plan.Type.Kind == NodeKind.Sequential)
        {
            job.References.Add(station.State);
            station.State = new Held(job.Index + 1 < stage.Frames.Length ? outcome.State : null);
        }

        if (outcome.Store is { } store)
            StoreLater(store, station.WaveOf(job.Index));
        progress.Count(stage, job.Index, outcome.Elapsed);
        lock (gate)
        {
            foreach ((Inbox inbox, int port) in station.Consumers)
                inbox.Put(port, job.Index, outcome.Result ?? Unneeded);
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

    private sealed class Station
    {
        public int JobsStarted;

        private readonly int[] waves;

        public Station(Stage stage, int[] waves, Pipeline pipeline)
        {
            this.waves = waves;
            Stage = stage;
            Inbox = new Inbox(stage);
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

        public Inbox Inbox { get; }

        public ActionBlock<Job> Block { get; }

        public List<(Inbox Inbox, int Port)> Consumers { get; } = [];

        public Held State { get; set; }

        /// <summary>Past the last job it is 0, so that the block is free to end.</summary>
        public int WaveOf(int index) => index < waves.Length ? waves[index] : 0;
    }
}
