using Lnst.Editor.Evaluation;
using Lnst.Nodes.Rendering;

namespace Lnst.Editor.Viewer;

/// <summary>
/// The viewer's snapshot. It holds the value and not its picture, so that it turns with the view, and stays whatever
/// the cache drops. It keeps its lights and its material, and is seen through the present camera.
/// </summary>
internal sealed class ViewerSnapshot : IDisposable
{
    private readonly Engine engine;
    private readonly object value;
    private readonly IDisposable lease;
    private readonly SceneSetup setup;
    private (Viewpoint, Shot?)? drawnFrom;
    private Raster? picture;

    private ViewerSnapshot(Engine engine, object value, IDisposable lease, SceneSetup setup, string caption) =>
        (this.engine, this.value, this.lease, this.setup, Caption) = (engine, value, lease, setup, caption);

    /// <summary>What it is a result of.</summary>
    public string Caption { get; }

    /// <summary>Null if the cache no longer has the result.</summary>
    public static ViewerSnapshot? Of(Engine engine, CachedResult result, SceneSetup setup, string caption) =>
        engine.Cache.Find(result.Key, result.Frame, out IDisposable lease) is { } value
            ? new ViewerSnapshot(engine, value, lease, setup with { Masked = null }, caption)
            : null;

    public async Task DrawFrom(Viewpoint view, Shot? camera = null)
    {
        if ((view, camera) == drawnFrom)
            return;
        drawnFrom = (view, camera);
        picture = (await engine.DrawAsync(value, view, setup with { Camera = camera }))?.After;
    }

    /// <summary>The wipe between this, as it was last drawn, and the present picture.</summary>
    public DrawnImage Beside(DrawnImage present) => present with { Before = picture, Labels = ("Snapshot", "Now") };

    public void Dispose() => engine.Release(lease);
}
