using Lnst.Nodes.Operators;

namespace Lnst.Nodes;

internal static class NodeContextExtensions
{
    public static TensorOperators Operators(this NodeContext context) => context.Service<Compute>().Operators;

    public static Device Device(this NodeContext context) => context.Service<Compute>().Device;

    public static Effort Effort(this NodeContext context) => context.Service<Compute>().Effort;

    /// <summary>Chance that depends only on the run's seed, the frame and the caller's salt.</summary>
    public static Random RandomFor(this NodeContext context, int frame, int salt) =>
        new(unchecked(context.Seed * 1_000_003 + frame * 8191 + salt * 131_071));
}
