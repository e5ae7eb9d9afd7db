using Lnst.Editor.Canvas;
using Lnst.Editor.Editing;
using Lnst.Editor.Evaluation;
using Lnst.Nodes;

namespace Lnst.Editor.Viewer;

/// <summary>Finds the node whose values the viewer can show, at any depth of groups. Its id is its path.</summary>
internal sealed class ViewableNodes(GraphSession session, ProblemList problems)
{
    private static readonly Type[] Fluids = [typeof(Volume), typeof(Particles), typeof(Nodes.Surfaces.Mesh)];
    private static readonly Type[] Drawable = [.. Fluids, typeof(Image)];

    private GraphDocument Graph => session.Expanded;

    /// <summary>For a node: itself, what stands in for it, or what it exports. Null if none has a picture.</summary>
    public NodeItem? For(string? id) => Graph.Find(id ?? "") is { } node
        ? Giving(Drawable, [node.Id, .. PreviewPlan.FeedsOfSink(node, session.Catalogue)]).FirstOrDefault()
        : null;

    /// <summary>The fluid that most of the graph goes into, whether it is exported or only rendered.</summary>
    public NodeItem? MainOutput()
    {
        string[] ends = [.. PreviewPlan.Ends(Graph, session.Catalogue)];
        IEnumerable<string> late = ends.Concat(ends.SelectMany(id => Graph.Find(id)?.Inputs.Values ?? []));
        return Giving(Fluids, late).MaxBy(node => Graph.Upstream(node.Id).Count)
            ?? Giving(Drawable, ends).FirstOrDefault();
    }

    private IEnumerable<NodeItem> Giving(Type[] types, IEnumerable<string> ids) => ids
        .Select(id => Graph.Find(problems.ProducerOf(id) ?? "")).OfType<NodeEntry>().Select(Item)
        .Where(node => types.Any(type => type.IsAssignableFrom(node.Type?.Output)));

    private NodeItem Item(NodeEntry entry)
    {
        NodeType? type = session.Catalogue.Find(entry.Type);
        return new NodeItem(entry, type, NodeAppearance.Of(entry, type));
    }
}
