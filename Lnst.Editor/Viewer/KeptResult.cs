using Lnst.Editor.Running;
using Lnst.Nodes.Rendering;

namespace Lnst.Editor.Viewer;

/// <summary>
/// The viewer's snapshot. It holds the value and not its picture, so that it turns with the view, and stays whatever
/// the cache drops. It keeps its lights and its material, and is seen through the present camera.
/// </summary>
internal sealed class KeptResult : IDisposable
{
    private readonly Engine engine;
    private readonly object value;
    private readonly IDisposable lease;
    private readonly Staging staging;
    private (Viewpoint, Shot?)? drawnFrom;
    private Raster? picture;

    private KeptResult(Engine engine, object value, IDisposable lease, Staging staging, string caption) =>
        (this.engine, this.value, this.lease, this.staging, Caption) = (engine, value, lease, staging, caption);

    /// <summary>What it is a result of.</summary>
    public string Caption { get; }

    /// <summary>Null if the cache no longer has the result.</summary>
    public static KeptResult? Of(Engine engine, Result result, Staging staging, string caption) =>
        engine.Cache.Find(result.Key, result.Frame, out IDisposable lease) is { } value
            ? new KeptResult(engine, value, lease, staging with { Masked = null }, caption)
            : null;

    public async Task DrawFrom(Viewpoint view, Shot? camera = null)
    {
        if ((view, camera) == drawnFrom)
            return;
        drawnFrom = (view, camera);
        picture = (await engine.DrawAsync(value, view, staging with { Camera = camera }))?.After;
    }

    /// <summary>The wipe between this, as it was last drawn, and the present picture.</summary>
    public Sight Beside(Sight present) => present with { Before = picture, Labels = ("Snapshot", "Now") };

    public void Dispose() => engine.Release(lease);
}
