namespace Lnst.Graph;

/// <summary>Passes events to the observer one at a time, and keeps those that belong in the report.</summary>
internal sealed class RunJournal(Action<RunEvent>? observer)
{
    private readonly Lock gate = new();
    private readonly List<NodeMessage> messages = [];
    private readonly Dictionary<(string NodeId, int Frame, string Name), Measurement> latest = [];

    public IReadOnlyList<NodeMessage> Messages
    {
        get
        {
            lock (gate)
                return [.. messages];
        }
    }

    /// <summary>The last value of each name at each frame.</summary>
    public IReadOnlyList<Measurement> Measurements
    {
        get
        {
            lock (gate)
                return [.. latest.Values.OrderBy(measurement => measurement.Frame)];
        }
    }

    public void Publish(RunEvent happening)
    {
        lock (gate)
        {
            if (happening is NodeMessage message)
                messages.Add(message);
            else if (happening is Measurement figure)
                latest[(figure.NodeId, figure.Frame, figure.Name)] = figure;
            observer?.Invoke(happening);
        }
    }
}
