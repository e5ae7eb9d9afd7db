using System.Runtime.CompilerServices;

namespace Lnst.Nodes.Operators.Fused;

/// <summary>How a window slides along one axis of a picture.</summary>
/// <param name="Length">The picture's.</param>
/// <param name="Taps">The window's length.</param>
/// <param name="Stride">From one window to the next.</param>
/// <param name="Lead">The padding before the picture.</param>
/// <param name="Count">The windows.</param>
internal readonly record struct Slide(int Length, int Taps, int Stride, int Lead, int Count)
{
    /// <summary>Where a window starts, and which of its taps lie in the picture.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int Start, int First, int End) Window(int index)
    {
        int start = index * Stride - Lead, first = Math.Min(Taps, Math.Max(0, -start));
        return (start, first, Math.Max(first, Math.Min(Taps, Length - start)));
    }

    /// <summary>The windows that hold a place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int First, int End) Round(int place) =>
        (Math.Max(0, place + Lead - Taps + Stride) / Stride, Math.Min(Count, (place + Lead) / Stride + 1));
}

/// <summary>The windows of a convolution or a pooling over [views,height,width,channels] activations.</summary>
internal readonly record struct Windows(int Views, Slide Down, Slide Across, int Channels)
{
    public int Count => checked(Views * Down.Count * Across.Count);

    public long[] InputShape => [Views, Down.Length, Across.Length, Channels];

    public long[] OutputShape(long channels) => [Views, Down.Count, Across.Count, channels];

    /// <summary>The place of an input pixel's first channel.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public nint At(int view, int y, int x) => (((nint)view * Down.Length + y) * Across.Length + x) * Channels;
}
