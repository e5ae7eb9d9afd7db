namespace Lnst.Graph.Tests;

/// <summary>Accumulate, storing its frames.</summary>
[Node("stored-accumulate", "Numbers")]
internal sealed class StoredAccumulate : StoredSequentialNode<Number, Number>
{
    public required Input<Number> A { get; init; }

    protected override IEnumerable<Port> Basis => [];

    protected override (Number Result, Number State) Process(Frame frame, Number? previous)
    {
        Context.Service<Probe>().Enter(Context, "frame", frame.Number);
        Context.Measure(frame.Number, "frame", frame.Number);
        return Outcome(frame.Get(A).Value + (2 * (previous?.Value ?? 0)));
    }

    // The value is read only when the entry is written, which shows that it is kept alive until then.
    protected override void Save(Number result, Number state, EntryWriter entry) =>
        entry.WriteBlock(() => BitConverter.GetBytes(state.Value), state);

    protected override (Number Result, Number State) Restore(Frame frame, EntryReader entry)
    {
        byte[] bytes = new byte[sizeof(long)];
        entry.ReadBlock(bytes);
        return Outcome(BitConverter.ToInt64(bytes));
    }

    private (Number, Number) Outcome(long sum) =>
        (new Number(Context.Service<Probe>(), sum), new Number(Context.Service<Probe>(), sum));
}

/// <summary>Writes each frame's number to a file.</summary>
[Node("stored-collect", "Numbers", Lane = Lane.Io)]
internal sealed class StoredCollect : StoredSinkNode
{
    public required Input<Number> A { get; init; }

    protected override IEnumerable<string> FilesOf(int frame) => [Context.OutputPath($"{Context.NodeId}_{frame}")];

    protected override void Open() => _ = FilesOf(Context.Frames[0]);

    protected override void Write(Frame frame)
    {
        Context.Service<Probe>().Enter(Context, "frame", frame.Number);
        File.WriteAllText(FilesOf(frame.Number).Single(), $"{frame.Get(A).Value}");
    }
}
