using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector512<float>;

namespace Lnst.Nodes.Operators.Fused;

/// <summary>Max pooling of [views,height,width,channels] activations. The first of equal values wins.</summary>
internal sealed unsafe class MaxPooling
{
    /// <summary>The channels are a multiple of this.</summary>
    public const int Channels = 16;

    private readonly Windows windows;

    /// <summary>For each result, the tap that it came from, or -1 where the ReLU cut it off.</summary>
    private readonly float* winners;

    /// <summary>Pools. The adjoint can be taken until the dispose scope ends.</summary>
    public MaxPooling(Tensor x, Windows windows, bool rectify)
    {
        this.windows = windows;
        Result = empty(windows.OutputShape(windows.Channels), device: CPU);
        winners = empty_like(Result).Pointer<float>();
        float* from = x.contiguous().Pointer<float>(), to = Result.Pointer<float>();
        Team.For(windows.Views * windows.Down.Count, row => Pool(from, to, row, rectify ? 0 : float.NegativeInfinity));
    }

    public Tensor Result { get; }

    /// <summary>The gradient for the input, added to a sum, and cleared where a gate is not positive.</summary>
    public Tensor Adjoint(Tensor gradient, Tensor? sum, Tensor? gate)
    {
        Tensor result = empty(windows.InputShape, device: CPU);
        float* from = gradient.contiguous().Pointer<float>(), to = result.Pointer<float>();
        float* start = sum.FloatsOrNull();
        float* open = gate.FloatsOrNull();
        Team.For(windows.Views * windows.Down.Length, row => Return(from, start, open, to, row));
        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pool(float* from, float* to, int row, float least)
    {
        var (_, down, across, channels) = windows;
        var (top, firstY, endY) = down.Window(row % down.Count);
        nint at = (nint)row * across.Count * channels, pitch = (nint)across.Length * channels;
        for (int column = 0; column < across.Count; column++)
        {
            var (left, firstX, endX) = across.Window(column);
            float* corner = from + windows.At(row / down.Count, top, left);
            for (int channel = 0; channel < channels; channel += Channels, at += Channels)
            {
                Lanes most = Vector512.Create(least), winner = -Lanes.One;
                for (int y = firstY; y < endY; y++)
                {
                    for (int x = firstX; x < endX; x++)
                    {
                        Lanes value = Vector512.Load(corner + y * pitch + x * channels + channel);
                        winner = Vector512.ConditionalSelect(
                            Vector512.GreaterThan(value, most), Tap(y * across.Taps + x), winner);
                        most = Vector512.MaxNative(most, value);
                    }
                }

                most.Store(to + at);
                winner.Store(winners + at);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Return(float* from, float* start, float* gate, float* to, int row)
    {
        var (_, down, across, channels) = windows;
        var (view, y) = Math.DivRem(row, down.Length);
        var (firstY, endY) = down.Round(y);
        nint at = windows.At(view, y, 0);
        for (int x = 0; x < across.Length; x++)
        {
            var (firstX, endX) = across.Round(x);
            for (int channel = 0; channel < channels; channel += Channels, at += Channels)
            {
                Lanes sum = start is null ? Lanes.Zero : Vector512.Load(start + at);
                for (int j = firstY; j < endY; j++)
                {
                    int taps = (y + down.Lead - j * down.Stride) * across.Taps + x + across.Lead;
                    nint line = ((nint)view * down.Count + j) * across.Count * channels + channel;
                    for (int i = firstX; i < endX; i++)
                    {
                        Lanes winner = Vector512.Load(winners + line + i * channels);
                        sum += Vector512.Equals(winner, Tap(taps - i * across.Stride))
                            & Vector512.Load(from + line + i * channels);
                    }
                }

                if (gate is not null)
                    sum &= Vector512.GreaterThan(Vector512.Load(gate + at), Lanes.Zero);
                sum.Store(to + at);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Tap(int index) => Vector512.ConvertToSingle(Vector512.Create(index));
}
