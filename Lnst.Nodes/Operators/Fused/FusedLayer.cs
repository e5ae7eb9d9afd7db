using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace Lnst.Nodes.Operators.Fused;

/// <summary>A layer on the CPU's own kernels. It is fastest where channels are adjacent in memory.</summary>
internal abstract class FusedLayer(SlidingWindow window) : LayerKernel
{
    public override bool Accepts(Tensor x, Tensor? addend) =>
        x is { shape: [> 0, > 0, > 0, > 0], dtype: ScalarType.Float32, device_type: DeviceType.CPU }
        && Over(x) is { Down.Count: > 0, Across.Count: > 0 } windows && Outputs(windows.Channels) is { } outputs
        && addend?.shape.SequenceEqual([windows.Views, outputs, windows.Down.Count, windows.Across.Count]) != false;

    public override unsafe Tensor Unrectify(Tensor gradient, Tensor result)
    {
        Tensor passed = empty(Pixels(result).shape, device: CPU);
        float* from = Pixels(gradient).contiguous().Pointer<float>(), to = passed.Pointer<float>();
        float* gate = Pixels(result).contiguous().Pointer<float>();
        Team.Ranges(checked((int)passed.numel()), [MethodImpl(MethodImplOptions.AggressiveOptimization)] (start, end) =>
            Rows.Gate(from + start, gate + start, to + start, end - start));
        return Planes(passed);
    }

    [return: NotNullIfNotNull(nameof(planes))]
    protected static Tensor? Pixels(Tensor? planes) => planes?.permute(0, 2, 3, 1);

    protected static Tensor Planes(Tensor pixels) => pixels.permute(0, 3, 1, 2);

    /// <summary>The result's channels, or null if the kernels cannot take so many.</summary>
    protected abstract long? Outputs(int channels);

    protected Windows Over(Tensor x)
    {
        long[] shape = x.shape;
        Slide Along(int axis)
        {
            var (length, taps, stride) = (shape[2 + axis], window.Kernel[axis], window.Strides[axis]);
            var (near, far) = window.Padding(axis, length);
            long count = length + near + far < taps ? 0 : (length + near + far - taps) / stride + 1;
            return new Slide((int)length, (int)taps, (int)Math.Min(stride, length + near + far), (int)near, (int)count);
        }

        return new Windows((int)shape[0], Along(0), Along(1), (int)shape[1]);
    }
}
