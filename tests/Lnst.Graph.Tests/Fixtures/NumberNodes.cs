namespace Lnst.Graph.Tests;

/// <summary>Gives its frame number plus an offset.</summary>
[Node("count", "Numbers", Lane = Lane.Io)]
internal sealed class Count : SourceNode<Number>, IDisposable
{
    private Probe? probe;

    [Parameter]
    public string Range { get; init; } = "1-5";

    [Parameter]
    public int Offset { get; init; }

    protected override IReadOnlyList<int> Frames =>
        [.. Enumerable.Range(-10, 500).Where(FrameSelection.Parse(Range).Contains)];

    public void Dispose() => probe?.Enter(Context, "dispose");

    protected override void Open() => (probe = Context.Service<Probe>()).Enter(Context, "open");

    protected override Number Read(int frame)
    {
        Context.Service<Probe>().Enter(Context, "frame", frame);
        return new Number(Context.Service<Probe>(), frame + Offset);
    }
}

[Node("constant", "Numbers")]
internal sealed class Constant : FrameNode<Number>
{
    [Parameter]
    public int Value { get; init; }

    protected override Number Process(Frame frame)
    {
        Context.Service<Probe>().Enter(Context, "frame", frame.Number);
        return new Number(Context.Service<Probe>(), Value);
    }
}

/// <summary>Gives a + 3b, as a value that leans on a; or a itself when b is unwired.</summary>
[Node("mix", "Numbers")]
internal sealed class Mix : FrameNode<Number>, IDisposable
{
    private Probe? probe;

    public required Input<Number> A { get; init; }

    public Input<Number>? B { get; init; }

    public void Dispose() => probe?.Enter(Context, "dispose");

    protected override void Open() => (probe = Context.Service<Probe>()).Enter(Context, "open");

    protected override Number Process(Frame frame)
    {
        probe!.Enter(Context, "frame", frame.Number);
        if (frame.Find(B) is not { } b)
            return frame.Get(A);
        var temporary = new Number(probe, 3 * b.Value);
        return new Number(probe, temporary.Value, frame.Get(A));
    }
}

/// <summary>Gives a plus twice its last result.</summary>
[Node("accumulate", "Numbers")]
internal sealed class Accumulate : SequentialNode<Number, Number>
{
    public required Input<Number> A { get; init; }

    protected override (Number Result, Number State) Process(Frame frame, Number? previous)
    {
        var probe = Context.Service<Probe>();
        probe.Enter(Context, "frame", frame.Number);
        long sum = frame.Get(A).Value + (2 * (previous?.Value ?? 0));
        return (new Number(probe, sum), new Number(probe, sum));
    }
}

/// <summary>Sums a + b over the window, weighted by 10 plus the distance from the centre.</summary>
[Node("blur", "Numbers")]
internal sealed class Blur : WindowedNode<Number>
{
    public required Input<Number> A { get; init; }

    public Input<Number>? B { get; init; }

    [Parameter(Min = 0, Max = 16, Unit = "frames")]
    public int Reach { get; init; } = 1;

    protected override int Radius => Reach;

    protected override Number Process(Window window)
    {
        Context.Service<Probe>().Enter(Context, "frame", window.Centre.Number);
        long sum = 0;
        foreach (Frame frame in window.Frames)
            sum += (10 + frame.Number - window.Centre.Number) * (frame.Get(A).Value + (frame.Find(B)?.Value ?? 0));
        return new Number(Context.Service<Probe>(), sum);
    }
}

[Node("delay", "Numbers")]
internal sealed class Delay : FrameNode<Number>
{
    public required Input<Number> A { get; init; }

    [Parameter]
    public int By { get; init; }

    protected override int FrameOffset => By;

    protected override Number Process(Frame frame) => frame.Get(A);
}

/// <summary>Gives a + 3b, with 0 for one that lacks the frame.</summary>
[Node("gather", "Numbers")]
internal sealed class Gather : FrameNode<Number>
{
    [MayLackFrames]
    public required Input<Number> A { get; init; }

    [MayLackFrames]
    public required Input<Number> B { get; init; }

    protected override Number Process(Frame frame) => new(
        Context.Service<Probe>(),
        (frame.Get(A).Value * (frame.Has(A) ? 1 : 0)) + (frame.Get(B).Value * (frame.Has(B) ? 3 : 0)));
}

[Node("collect", "Numbers", Lane = Lane.Io)]
internal sealed class Collect : SinkNode
{
    public required Input<Number> A { get; init; }

    protected override void Write(Frame frame)
    {
        Context.Service<Probe>().Enter(Context, "frame", frame.Number);
        Context.Service<Probe>().Written.Enqueue((Context.NodeId, frame.Number, frame.Get(A).Value));
    }

    protected override void Finish() => Context.Service<Probe>().Enter(Context, "finish");
}
