using System.Runtime.InteropServices;
using Lnst.Graph;

namespace Stall;

/// <summary>
/// Takes native memory that no estimate knows of, in one frame, and ignores cancellation meanwhile as libtorch does.
/// </summary>
[Node("hoard", "Tests")]
public sealed class Hoard : SinkNode
{
    /// <summary>Anything.</summary>
    public required Input<object> Value { get; init; }

    /// <summary>The frame in which it does so.</summary>
    [Parameter]
    public int At { get; init; }

    /// <summary>How much it takes.</summary>
    [Parameter(Min = 0, Max = 1000)]
    public int Megabytes { get; init; }

    /// <summary>Whether it keeps the memory and never returns.</summary>
    [Parameter]
    public bool Stalls { get; init; }

    /// <inheritdoc/>
    protected override void Write(Frame frame)
    {
        if (frame.Number != At)
            return;
        int bytes = Megabytes * 1_000_000;
        nint block = Marshal.AllocHGlobal(bytes);
        for (int at = 0; at < bytes; at += 4096)
            Marshal.WriteByte(block, at, 1);
        if (Stalls)
            Thread.Sleep(Timeout.Infinite);
        Marshal.FreeHGlobal(block);
    }
}
