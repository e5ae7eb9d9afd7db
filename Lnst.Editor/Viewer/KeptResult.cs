using Lnst.Editor.Running;

namespace Lnst.Editor.Viewer;

/// <summary>
/// The viewer's snapshot. It holds the value and not its picture, so that it turns with the view, and stays whatever
/// the cache drops.
/// </summary>
internal sealed class KeptResult : IDisposable
{
    private readonly Engine engine;
    private readonly object value;
    private readonly IDisposable lease;
    private Viewpoint? drawnFrom;
    private Raster? picture;

    private KeptResult(Engine engine, object value, IDisposable lease, string caption) =>
        (this.engine, this.value, this.lease, Caption) = (engine, value, lease, caption);

    /// <summary>What it is a result of.</summary>
    public string Caption { get; }

    /// <summary>Null if the cache no longer has the result.</summary>
    public static KeptResult? Of(Engine engine, Result result, string caption) =>
        engine.Cache.Find(result.Key, result.Frame, out IDisposable lease) is { } value
            ? new KeptResult(engine, value, lease, caption)
            : null;

    public async Task DrawFrom(Viewpoint view)
    {
        if (view == drawnFrom)
            return;
        drawnFrom = view;
        picture = (await engine.DrawAsync(value, view))?.After;
    }

    /// <summary>The wipe between this, as it was last drawn, and the present picture.</summary>
    public Sight Beside(Sight present) => present with { Before = picture, Labels = ("Snapshot", "Now") };

    public void Dispose() => engine.Release(lease);
}
