using Lnst.Editor.Editing;
using Lnst.Editor.Shell;

namespace Lnst.Editor.Running;

/// <summary>
/// Gives the timeline the frames that the sources offer, asking again only when a source has changed.
/// </summary>
internal sealed class FrameSurvey(Workspace space)
{
    private string? surveyed;

    public Task Pending { get; private set; } = Task.CompletedTask;

    /// <summary>Empties the timeline, for another graph.</summary>
    public void Forget() => (surveyed, space.Timeline.Frames) = (null, []);

    /// <param name="force">Ask even so, since a cache may have grown.</param>
    public Task Refresh(bool force = false)
    {
        (GraphDocument graph, NodeCatalogue catalogue) = (space.Session.Expanded, space.Session.Catalogue);
        string? viewed = space.Viewer.Subject;
        string sources = string.Join(' ', PreviewPlan.Ends(graph, catalogue).Append(viewed ?? "")
            .SelectMany(graph.Upstream).Distinct()
            .Where(id => catalogue.Find(graph.Find(id)?.Type ?? "")?.Kind == NodeKind.Source)
            .Select(id => space.Results.Signed.GetValueOrDefault(id)).Order());
        if (force || sources != surveyed)
            Pending = Find(Pending, surveyed = sources, () => PreviewPlan.Compile(graph, catalogue, viewed));
        return Pending;
    }

    private async Task Find(Task before, string sources, Func<GraphPlan> compile)
    {
        await before;
        if (sources != surveyed)
            return;
        try
        {
            IReadOnlyList<int> frames = await Task.Run(() => compile().FindFrames(space.Engine.Options()));
            if (sources == surveyed)
                space.Timeline.Frames = frames;
        }
        catch (Exception failure) when (failure is not OutOfMemoryException)
        {
            // The same failure is reported, with its node, when the user previews or runs.
            surveyed = null;
        }
    }
}
