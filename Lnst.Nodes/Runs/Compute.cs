using System.Globalization;
using System.Text.RegularExpressions;
using Lnst.Nodes.Operators;
using Lnst.Nodes.Operators.Fused;

namespace Lnst.Nodes;

/// <summary>Where a run computes: the device, the thread budget and the implementation of the hot operators.</summary>
public sealed partial class Compute
{
    private readonly int threads;
    private readonly Kernels kernels;

    /// <summary>The back end is chosen here, and everything else works through <see cref="Operators"/>.</summary>
    internal Compute(Device device, int threads, Kernels kernels, string reason = "")
    {
        (Device, this.threads) = (device, threads);
        this.kernels = device.type == DeviceType.CPU ? kernels : Kernels.Tensor;
        (Operators, string name) = this.kernels == Kernels.Fused
            ? (new FusedOperators(), "fused kernels")
            : (new TensorOperators(), "tensor operations");
        Description = $"{device}{reason}, {threads} thread{(threads == 1 ? "" : "s")}, {name}";
    }

    /// <summary>
    /// The versions of the numerical libraries, and the GPUs that they see. Read it after making one.
    /// </summary>
    public static string Libraries =>
        $"TorchSharp {typeof(Tensor).Assembly.GetName().Version?.ToString(3)}, libtorch {__version__}, "
        + $"{GpuCount} CUDA devices";

    /// <summary>The folder that libtorch was loaded from. Read it after making one.</summary>
    public static string LibraryFolder =>
        NativeRuntime.Folder ?? Path.TrimEndingDirectorySeparator(AppContext.BaseDirectory);

    /// <summary>The device that the run's tensors live on, unless a branch is given another GPU.</summary>
    public Device Device { get; }

    /// <summary>The choices, in words for the user.</summary>
    public string Description { get; }

    /// <summary>How much work goes into each frame.</summary>
    public Quality Quality { get; private set; } = Quality.Default;

    internal TensorOperators Operators { get; }

    internal Effort Effort => Quality switch
    {
        Quality.Draft => Draft.Effort,
        Quality.Final => Effort.Times(2),
        _ => Effort.Times(1),
    };

    /// <summary>Whether one worker does everything, and so finishes each frame before it starts the next.</summary>
    internal bool IsSerial => threads == 1;

    /// <summary>The devices that branches may be put on, by number. None in a run on the CPU.</summary>
    internal IReadOnlyList<Device> Gpus { get; init; } = [];

    private static int GpuCount => cuda.is_available() ? cuda.device_count() : 0;

    /// <summary>Why there is no GPU, in words that say what to do about it.</summary>
    private static string NoGpu => Directory.EnumerateFiles(LibraryFolder, "*torch_cuda.*").Any()
        ? "CUDA finds no GPU, or its driver is too old"
        : "this libtorch has no CUDA";

    /// <summary>Loads libtorch and chooses a device, with the fastest kernels for it.</summary>
    public static Compute Create(string device, int threads) => Create(device, threads, Kernels.Fused);

    /// <summary>The same with <see cref="Kernels.Tensor"/> for true, and the fastest for false.</summary>
    public static Compute Create(string device, int threads, bool tensorOps) =>
        Create(device, threads, tensorOps ? Kernels.Tensor : Kernels.Fused);

    /// <summary>Loads libtorch, and chooses a device and the kernels.</summary>
    /// <param name="device">auto, cpu, cuda or cuda:N.</param>
    /// <param name="threads">The CPU threads to compute on, or 0 for every core.</param>
    /// <param name="kernels">What the CPU runs.</param>
    /// <exception cref="NodeException">The device is misspelt or absent, or libtorch does not load.</exception>
    public static Compute Create(string device, int threads, Kernels kernels)
    {
        Match name = DeviceName().Match(device);
        if (!name.Success)
            throw new NodeException($"'{device}' is not a device. Use auto, cpu, cuda or cuda:N.");
        NativeRuntime.Prepare();
        threads = threads > 0 ? threads : Environment.ProcessorCount;
        int gpus = device == "cpu" ? 0 : GpuCount;
        if (device == "cpu" || (device == "auto" && gpus == 0))
            return new Compute(CPU, threads, kernels, device == "auto" ? $" ({NoGpu})" : "");
        if (gpus == 0)
        {
            throw new NodeException($"There is no device {device}: {NoGpu}. Use --device cpu, or set "
                + $"{NativeRuntime.FolderVariable} to a PyTorch {PyTorchFolder.Version} that sees the GPU.");
        }

        Device[] all = [.. Enumerable.Range(0, gpus).Select(index => new Device(DeviceType.CUDA, index))];
        int chosen = name.Groups[1].Success ? int.Parse(name.Groups[1].Value, CultureInfo.InvariantCulture) : 0;
        string reason = device == "auto" ? $" (the first of the {gpus} that CUDA finds)" : "";
        return chosen < gpus
            ? new Compute(all[chosen], threads, kernels, reason) { Gpus = all }
            : throw new NodeException($"There is no device {device}: the GPUs are cuda:0 to cuda:{gpus - 1}.");
    }

    /// <summary>The same device and threads, at another quality.</summary>
    public Compute WithQuality(Quality quality)
    {
        var copy = (Compute)MemberwiseClone();
        copy.Quality = quality;
        return copy;
    }

    /// <summary>Transfers between particles at [3,N] positions and a box of voxels, by the fastest means.</summary>
    public Splatter Splatter(Tensor positions, Box box) => Operators.Splatter(positions, box);

    /// <summary>Adds to a run's options what the built-in nodes need.</summary>
    public RunOptions Configure(RunOptions options) => options with
    {
        Services = [.. options.Services, this],
        EnterNode = Enter,
        Rewrite = Quality == Quality.Draft ? Draft.Of : null,
        Review = ResultReview.Of,
        IsUserFault = fault => fault is InvalidFileException,
        ComputeWorkers = Math.Max(1, Gpus.Count),
        IoWorkers = threads == 1 ? 0 : 2,
    };

    /// <summary>
    /// Readies the calling thread for tensor work. Disposing the result frees the tensors made since.
    /// </summary>
    public IDisposable Enter() => Enter(Lane.Compute);

    /// <summary>
    /// The GPU of a node's `gpu` parameter. A run on the CPU ignores it, so that a graph runs anywhere.
    /// </summary>
    internal Device Gpu(int number, Device otherwise, Func<string, string> hint) =>
        number < 0 || Gpus.Count == 0 ? otherwise
        : number < Gpus.Count ? Gpus[number]
        : throw new NodeException($"There is no GPU {number}. Use {hint($"gpu={Gpus.Count - 1}")} or less.");

    /// <summary>The I/O lane works in the gaps of the compute.</summary>
    private IDisposable Enter(Lane lane)
    {
        if (lane == Lane.Io && threads > 1)
            NativeRuntime.GiveWay();
        int forTorch = lane == Lane.Io ? threads / 4 : threads;
        return Team.Enter(threads, Math.Max(1, forTorch));
    }

    [GeneratedRegex(@"^(?:auto|cpu|cuda(?::([0-9]{1,3}))?)\z")]
    private static partial Regex DeviceName();
}
