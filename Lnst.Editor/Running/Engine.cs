using System.Collections.Concurrent;
using Lnst.Editor.Viewer;
using Lnst.Formats;
using Lnst.Nodes;
using Lnst.Nodes.Viewing;

namespace Lnst.Editor.Running;

/// <summary>The device, the result cache and the drawing of values: all that the editor knows of tensors.</summary>
internal sealed class Engine : IDisposable
{
    private const int PictureSize = 480;

    private readonly Lock drawing = new();
    private readonly BlockingCollection<Task> errands = [];
    private readonly Lazy<Compute> compute;
    private readonly Thread painter;
    private readonly DiskCache? store;

    public Engine(string device, int threads, DiskCache? store)
    {
        this.store = store;
        // Lazily, as loading libtorch takes seconds that the window should not wait for.
        compute = new Lazy<Compute>(() => Compute.Create(device, threads));
        painter = new Thread(() =>
        {
            foreach (Task errand in errands.GetConsumingEnumerable())
                errand.RunSynchronously(TaskScheduler.Default);
        })
        { IsBackground = true, Name = "lnst viewer" };
        painter.Start();
    }

    public ResultCache Cache { get; } = new(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4, SizeOf);

    public static bool IsUserFault(Exception failure) =>
        failure is GraphException or NodeException or InvalidFileException;

    /// <summary>For a preview. Loads libtorch the first time, so call it off the window's thread.</summary>
    public RunOptions Options(Quality quality = Quality.Draft)
    {
        Compute chosen = compute.Value.WithQuality(quality);
        MemoryGuard guard = ProcessMemory.Guard();
        return chosen.Configure(new RunOptions
        {
            Cache = Cache,
            HostSettings = chosen.HostSettings,

            // A draft does not wait for an estimate.
            Admit = quality == Quality.Draft ? null : Admission.For(chosen),
            Memory = quality == Quality.Draft ? guard with { Savings = null } : guard,
        });
    }

    /// <summary>The options of <c>lnst run</c>, so that either goes on from where the other stopped.</summary>
    public RunOptions FullOptions(GraphPlan plan, Quality quality) => Options(quality) with
    {
        Cache = store is null ? Cache : null,
        Store = store,
        RecordName = "run.json",
        Setup = compute.Value.WithQuality(quality).SetupFor(plan),
        Admit = Admission.For(compute.Value.WithQuality(quality)),
    };

    /// <summary>Draws on this thread. Null for a value that has no picture.</summary>
    public Sight? Draw(object value, Viewpoint view, Staging staging)
    {
        IDisposable? lease = null;
        object? masked = staging.Masked is { } result ? Cache.Find(result.Key, result.Frame, out lease) : null;
        (Picture Picture, Viewport? Viewport)? Shoot(bool plain) => Snapshot.View(value, compute.Value, new ViewOptions
        {
            Azimuth = view.Azimuth,
            Elevation = view.Elevation,
            Size = PictureSize,
            Plain = plain,
            Camera = staging.Camera,
            ThroughCamera = view.ThroughCamera,
            Lights = staging.Scene?.Lights ?? [],
            Shading = staging.Shading,
            Masked = masked as Particles,
        });

        using (lease)
        {
            lock (drawing)
            {
                if (Shoot(plain: false) is not var (after, viewport))
                    return null;
                Raster? before =
                    view.Wipe && viewport is not null ? Raster.Of(Shoot(plain: true)!.Value.Picture) : null;
                return new Sight(Raster.Of(after), before, viewport)
                {
                    HasCamera = staging.Camera is not null,
                    IsThroughCamera = staging.Camera is not null && view.ThroughCamera,
                };
            }
        }
    }

    /// <summary>Draws a cached result.</summary>
    public Task<Sight?> DrawAsync(Result result, Viewpoint view, Staging staging) => OnPainter(() =>
    {
        object? value = Cache.Find(result.Key, result.Frame, out IDisposable lease);
        using (lease)
            return value is null ? null : Draw(value, view, staging);
    });

    /// <summary>Draws a value that the caller holds a lease on.</summary>
    public Task<Sight?> DrawAsync(object value, Viewpoint view, Staging staging) =>
        OnPainter(() => Draw(value, view, staging));

    /// <summary>A cached value that owns no tensor, and so needs no lease.</summary>
    public object? Peek(Result result)
    {
        object? value = Cache.Find(result.Key, result.Frame, out IDisposable lease);
        using (lease)
            return value is Shared ? null : value;
    }

    /// <summary>Ends a lease, after all the drawing that has been asked for.</summary>
    public void Release(IDisposable lease) => errands.Add(new Task(lease.Dispose));

    public void Dispose()
    {
        errands.CompleteAdding();
        painter.Join();
        errands.Dispose();
        Cache.Dispose();
    }

    // Always one thread, as each gets an OpenMP team of its own.
    private Task<Sight?> OnPainter(Func<Sight?> draw)
    {
        var errand = new Task<Sight?>(draw, TaskCreationOptions.RunContinuationsAsynchronously);
        errands.Add(errand);
        return errand;
    }

    private static long SizeOf(object resource) =>
        resource is TorchSharp.torch.Tensor { IsInvalid: false } tensor
            ? tensor.NumberOfElements * tensor.ElementSize
            : 0;
}
