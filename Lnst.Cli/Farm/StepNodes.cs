using Lnst.Nodes.Optimization;

namespace Lnst.Cli.Farm;

/// <summary>Which of a graph's nodes each step of a job is there for.</summary>
internal sealed class StepNodes
{
    /// <exception cref="UsageException">The graph cannot be split into chunks.</exception>
    public StepNodes(GraphPlan plan)
    {
        PlannedNode[] optimizers = [.. plan.Nodes.Where(IsOptimizer)];
        if (optimizers.Length == 0)
        {
            throw new UsageException(
                "this graph runs no Optimize node, so it has no stylization to split into chunks. "
                + "Run it as one job, with `lnst run`.");
        }

        PlannedNode[] baked = [.. Above(optimizers).Where(node => node.Type.IsStored && !IsOptimizer(node))];
        if (Array.Find(baked, node => Above([node]).Any(IsOptimizer)) is { } late)
        {
            throw new UsageException(
                $"node '{late.Id}' lies between two Optimize nodes, so it cannot be baked before them. "
                + "Split the graph there, or run it as one job, with `lnst run`.");
        }

        Baked = [.. baked.Select(node => node.Id)];
        Stylized = [.. optimizers.Select(node => node.Id)];
        Every = optimizers.Max(node => (int)node.Parameters[node.Type.FindParameter("every")!]);
    }

    /// <summary>The stored nodes that the optimisers start from: solvers, the sampling, the matching of ids.</summary>
    public string[] Baked { get; }

    /// <summary>The Optimize nodes.</summary>
    public string[] Stylized { get; }

    /// <summary>The greatest distance between keyframes.</summary>
    public int Every { get; }

    private static bool IsOptimizer(PlannedNode node) => node.Type.Class == typeof(Optimize);

    private static HashSet<PlannedNode> Above(IEnumerable<PlannedNode> nodes)
    {
        HashSet<PlannedNode> found = [];
        for (var ahead = new Stack<PlannedNode>(nodes); ahead.TryPop(out PlannedNode? node);)
        {
            foreach (PlannedNode feed in node.Inputs.Values.Where(found.Add))
                ahead.Push(feed);
        }

        return found;
    }
}
