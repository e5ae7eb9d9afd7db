namespace Lnst.Graph;

/// <summary>
/// Dedicated threads that serve several schedulers, the most urgent first. Thread-pool threads will not do: each
/// thread that calls a native library gets a worker team and caches of its own.
/// </summary>
internal sealed class WorkerLane : IDisposable
{
    private readonly List<(Task Task, Scheduler Owner)> waiting = [];
    private readonly Thread[] threads;
    private bool closing;

    public WorkerLane(Lane lane, int workers)
    {
        threads = new Thread[workers];
        for (int i = 0; i < workers; i++)
        {
            threads[i] = new Thread(() => Work(lane)) { IsBackground = true, Name = $"lnst {lane} {i + 1}" };
            threads[i].Start();
        }
    }

    /// <summary>The lane that the calling thread belongs to.</summary>
    [field: ThreadStatic]
    public static Lane Current { get; private set; }

    public int Workers => threads.Length;

    /// <summary>A scheduler whose tasks go before those of schedulers with a higher rank at that moment.</summary>
    public TaskScheduler CreateScheduler(Func<int> rank) => new Scheduler(this, rank);

    /// <summary>Runs an action on one of the threads, and waits for it.</summary>
    public void Run(Action action) => Post(0, action).GetAwaiter().GetResult();

    /// <summary>Queues an action with a rank of its own.</summary>
    public Task Post(int rank, Action action) =>
        Task.Factory.StartNew(action, CancellationToken.None, TaskCreationOptions.None, CreateScheduler(() => rank));

    public void Dispose()
    {
        lock (waiting)
        {
            closing = true;
            Monitor.PulseAll(waiting);
        }

        foreach (Thread thread in threads)
            thread.Join();
    }

    private void Work(Lane lane)
    {
        Current = lane;
        while (Take() is var (task, owner))
            owner.Execute(task);
    }

    private (Task Task, Scheduler Owner)? Take()
    {
        lock (waiting)
        {
            while (waiting.Count == 0 && !closing)
                Monitor.Wait(waiting);
            if (waiting.Count == 0)
                return null;
            (Task Task, Scheduler Owner) next = waiting.MinBy(entry => entry.Owner.Rank());
            waiting.Remove(next);
            return next;
        }
    }

    private sealed class Scheduler(WorkerLane lane, Func<int> rank) : TaskScheduler
    {
        public Func<int> Rank { get; } = rank;

        public override int MaximumConcurrencyLevel => lane.Workers;

        public void Execute(Task task) => TryExecuteTask(task);

        protected override void QueueTask(Task task)
        {
            lock (lane.waiting)
            {
                lane.waiting.Add((task, this));
                Monitor.Pulse(lane.waiting);
            }
        }

        protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) => false;

        protected override IEnumerable<Task> GetScheduledTasks()
        {
            lock (lane.waiting)
                return [.. lane.waiting.Where(entry => entry.Owner == this).Select(entry => entry.Task)];
        }
    }
}
