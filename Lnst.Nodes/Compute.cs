using System.Globalization;
using System.Text.RegularExpressions;
using Lnst.Nodes.Operators;
using Lnst.Nodes.Operators.Fused;

namespace Lnst.Nodes;

/// <summary>How much work goes into each frame.</summary>
public enum Quality
{
    /// <summary>A third of the optimisation steps, for a quick look.</summary>
    Draft,

    /// <summary>The steps that the graph asks for.</summary>
    Default,

    /// <summary>Twice the steps.</summary>
    Final,
}

/// <summary>Where a run computes: the device, the thread budget and the implementation of the hot operators.</summary>
public sealed partial class Compute
{
    [ThreadStatic]
    private static int threadsInForce;

    private readonly int threads;

    internal Compute(Device device, int threads, bool tensorOps, string reason = "")
    {
        bool fused = device.type == DeviceType.CPU && !tensorOps;
        this.threads = threads;
        Device = device;
        Operators = fused ? new FusedOperators(new Team(threads)) : new TensorOperators();
        Description = $"{device}{reason}, {threads} thread{(threads == 1 ? "" : "s")}, "
            + (fused ? "fused kernels" : "tensor operations");
    }

    /// <summary>
    /// The versions of the numerical libraries, and the GPUs that they see. Read it after <see cref="Create"/>.
    /// </summary>
    public static string Libraries =>
        $"TorchSharp {typeof(Tensor).Assembly.GetName().Version?.ToString(3)}, libtorch {__version__}, "
        + $"{(cuda.is_available() ? cuda.device_count() : 0)} CUDA devices";

    /// <summary>The device that every tensor of the run lives on.</summary>
    public Device Device { get; }

    /// <summary>The choices, in words for the user.</summary>
    public string Description { get; }

    /// <summary>Scales the steps of every optimiser in the run.</summary>
    public Quality Quality { get; private set; } = Quality.Default;

    internal TensorOperators Operators { get; }

    /// <summary>Loads libtorch and chooses a device.</summary>
    /// <param name="device">auto, cpu, cuda or cuda:N.</param>
    /// <param name="threads">The CPU threads to compute on, or 0 for every core.</param>
    /// <param name="tensorOps">Whether the CPU runs the tensor operators in place of the fused kernels.</param>
    /// <exception cref="NodeException">The device is misspelt or absent.</exception>
    public static Compute Create(string device, int threads, bool tensorOps)
    {
        Match name = DeviceName().Match(device);
        if (!name.Success)
            throw new NodeException($"'{device}' is not a device. Use auto, cpu, cuda or cuda:N.");
        NativeRuntime.Prepare();
        threads = threads > 0 ? threads : Environment.ProcessorCount;
        int gpus = device != "cpu" && cuda.is_available() ? cuda.device_count() : 0;
        if (device == "cpu" || (device == "auto" && gpus == 0))
            return new Compute(CPU, threads, tensorOps, device == "auto" ? " (no CUDA device found)" : "");

        int index = name.Groups[1].Success ? int.Parse(name.Groups[1].Value, CultureInfo.InvariantCulture) : 0;
        return index < gpus
            ? new Compute(new Device(DeviceType.CUDA, index), threads, tensorOps: true)
            : throw new NodeException(
                $"There is no device {device}: libtorch finds {gpus} CUDA devices. Use --device cpu.");
    }

    /// <summary>The same device and threads, at another quality.</summary>
    public Compute WithQuality(Quality quality)
    {
        var copy = (Compute)MemberwiseClone();
        copy.Quality = quality;
        return copy;
    }

    /// <summary>Adds to a run's options what the built-in nodes need.</summary>
    public RunOptions Configure(RunOptions options) => options with
    {
        Services = [.. options.Services, this],
        EnterNode = Enter,
        IsUserFault = fault => fault is InvalidFileException,
        ComputeWorkers = 1,
        IoWorkers = threads == 1 ? 0 : 2,
    };

    /// <summary>
    /// Readies the calling thread for tensor work. Disposing the result frees the tensors made since.
    /// </summary>
    public IDisposable Enter()
    {
        // OpenMP keeps its team size by thread.
        if (threadsInForce != threads)
            set_num_threads(threadsInForce = threads);
        return NewDisposeScope();
    }

    [GeneratedRegex(@"^(?:auto|cpu|cuda(?::([0-9]{1,3}))?)\z")]
    private static partial Regex DeviceName();
}
