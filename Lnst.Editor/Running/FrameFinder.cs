using Lnst.Editor.Editing;
using Lnst.Editor.Evaluation;
using Lnst.Editor.Timeline;
using Lnst.Editor.Viewer;

namespace Lnst.Editor.Running;

/// <summary>
/// Gives the timeline the frames that the sources offer, asking again only when a source has changed.
/// </summary>
internal sealed class FrameFinder(
    GraphSession session, ResultIndex results, Engine engine, ViewedNode shown, TimelineViewModel timeline)
{
    private string? asked;

    public Task Pending { get; private set; } = Task.CompletedTask;

    /// <summary>Empties the timeline, for another graph.</summary>
    public void Forget() => (asked, timeline.Frames) = (null, []);

    /// <param name="force">Ask even so, since a cache may have grown.</param>
    public Task Refresh(bool force = false)
    {
        (GraphDocument graph, NodeCatalogue catalogue) = (session.Expanded, session.Catalogue);
        string? viewed = shown.Id;
        string sources = string.Join(' ', PreviewPlan.Ends(graph, catalogue).Append(viewed ?? "")
            .SelectMany(graph.Upstream).Distinct()
            .Where(id => catalogue.Find(graph.Find(id)?.Type ?? "")?.Kind == NodeKind.Source)
            .Select(id => results.Signed.GetValueOrDefault(id)).Order());
        if (force || sources != asked)
            Pending = Find(Pending, asked = sources, () => PreviewPlan.Compile(graph, catalogue, viewed));
        return Pending;
    }

    private async Task Find(Task before, string sources, Func<GraphPlan> compile)
    {
        await before;
        if (sources != asked)
            return;
        try
        {
            IReadOnlyList<int> frames = await Task.Run(() => compile().FindFrames(engine.Options()));
            if (sources == asked)
                timeline.Frames = frames;
        }
        catch (Exception failure) when (failure is not OutOfMemoryException)
        {
            // The same failure is reported, with its node, when the user previews or runs.
            asked = null;
        }
    }
}
