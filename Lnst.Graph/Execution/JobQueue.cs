namespace Lnst.Graph;

/// <summary>One call that is ready to run, with a reference to everything it will see.</summary>
internal sealed record Job(int Index, Window Window, DisposalList References);

/// <summary>
/// Joins what arrives on a stage's ports into jobs, in frame order, and keeps each value until the last job that
/// needs it has been made. Not thread-safe.
/// </summary>
internal sealed class JobQueue(Stage stage)
{
    // By the feed's index. One value may serve many frames, as a constant does.
    private readonly Dictionary<(int Port, int Index), RetainedValue> arrived = [];

    /// <summary>By port, the feed's indices that any job reads. Its other consumers may need more.</summary>
    private readonly HashSet<int>[] read =
        [.. stage.Feeds.Select(feed => stage.Frames.Select((_, index) => stage.IndexIn(feed, index)).ToHashSet())];

    /// <summary>The index of the next job.</summary>
    public int Next { get; private set; }

    public void Put(int port, int index, object value)
    {
        if (read[port].Contains(index))
            arrived.Add((port, index), new RetainedValue(value));
    }

    /// <summary>The next job, or null while an input is missing or when there are no more.</summary>
    public Job? TryTake()
    {
        if (Next == stage.Frames.Length)
            return null;
        (int first, int last) = stage.Windows[Next];
        for (int index = last; index >= first; index--)
        {
            for (int port = 0; port < stage.Ports.Length; port++)
            {
                if (!arrived.ContainsKey(Key(port, index)))
                    return null;
            }
        }

        var references = new DisposalList();
        Frame[] frames = [.. Enumerable.Range(first, last - first + 1).Select(index => Gather(index, references))];
        var job = new Job(Next, new Window(frames[Next - first], frames), references);

        // The job holds all that is dropped here, so nothing is freed under the caller's lock.
        bool finished = ++Next == stage.Frames.Length;
        int keepFrom = finished ? Next : stage.Windows[Next].First;
        for (int port = 0; port < stage.Ports.Length; port++)
        {
            for (int index = first; index < keepFrom; index++)
            {
                bool servesOn = !finished && Key(port, index) == Key(port, keepFrom);
                if (!servesOn && arrived.Remove(Key(port, index), out RetainedValue held))
                    held.Dispose();
            }
        }

        return job;
    }

    /// <summary>Hands over what a run that stopped early left behind.</summary>
    public void MoveAllTo(DisposalList leftovers)
    {
        foreach (RetainedValue held in arrived.Values)
            leftovers.Add(held);
        arrived.Clear();
    }

    private (int, int) Key(int port, int index) => (port, stage.IndexIn(stage.Feeds[port], index));

    private Frame Gather(int index, DisposalList references)
    {
        var values = new object[stage.Ports.Length];
        for (int port = 0; port < values.Length; port++)
        {
            values[port] = arrived[Key(port, index)].Value!;
            references.Add(new RetainedValue(values[port]));
        }

        return new Frame(stage.Frames[index], stage.Ports, values, [.. stage.Feeds.Select(f => stage.Lacks(f, index))]);
    }
}
