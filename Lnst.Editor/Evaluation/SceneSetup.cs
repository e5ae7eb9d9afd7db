using Lnst.Nodes;
using Lnst.Nodes.Rendering;

namespace Lnst.Editor.Evaluation;

/// <summary>The graph's own camera, lights and material at one frame, as far as it has them.</summary>
internal sealed record SceneSetup(Shot? Camera = null, Scene? Scene = null, Shading? Shading = null)
{
    /// <summary>The particles whose mask is tinted.</summary>
    public CachedResult? Masked { get; init; }
}

/// <summary>The planned nodes that give a <see cref="SceneSetup"/>.</summary>
internal sealed record SceneSetupNodes(IReadOnlyList<string> Ids)
{
    private static readonly Type[] SetupTypes = [typeof(Shot), typeof(Scene), typeof(Shading)];

    public static SceneSetupNodes None { get; } = new([]);

    /// <summary>Those wired to the render whose fluid has the most in common with a node's.</summary>
    /// <param name="subject">The node.</param>
    /// <param name="above">It and all that feeds it in the document, for a node that is not planned.</param>
    /// <param name="planned">The nodes that would run.</param>
    public static SceneSetupNodes For(string subject, HashSet<string> above, IReadOnlyList<PlannedNode> planned)
    {
        if (planned.FirstOrDefault(node => node.Id == subject) is { } own)
            above = Upstream([own]);
        return (
            from render in planned
            where render.Type.Output == typeof(Image)
            let feeds = render.Inputs.ToLookup(wire => SetupTypes.Contains(wire.Key.Type), wire => wire.Value)
            let fluid = Upstream(feeds[false])
            where feeds[true].Any() && fluid.Overlaps(above)
            orderby fluid.Count + above.Count - (2 * fluid.Count(above.Contains))
            select new SceneSetupNodes([.. feeds[true].Select(node => node.Id)])).FirstOrDefault(None);
    }

    /// <param name="valueOf">A node's value, or null if it is not known.</param>
    public SceneSetup Read(Func<string, object?> valueOf)
    {
        object?[] values = [.. Ids.Select(valueOf)];
        Scene? scene = values.OfType<Scene>().FirstOrDefault();
        return new SceneSetup(
            scene?.Camera ?? values.OfType<Shot>().FirstOrDefault(), scene, values.OfType<Shading>().FirstOrDefault());
    }

    public static bool Takes(object value) => Array.Exists(SetupTypes, type => type.IsInstanceOfType(value));

    private static HashSet<string> Upstream(IEnumerable<PlannedNode> nodes)
    {
        HashSet<string> found = [];
        for (var ahead = new Stack<PlannedNode>(nodes); ahead.TryPop(out PlannedNode? next);)
        {
            foreach (PlannedNode feed in found.Add(next.Id) ? next.Inputs.Values : [])
                ahead.Push(feed);
        }

        return found;
    }
}
