using Lnst.Nodes.Operators;

namespace Lnst.Nodes;

internal static class NodeContextExtensions
{
    public static TensorOperators Operators(this NodeContext context) => context.Service<Compute>().Operators;

    public static Device Device(this NodeContext context) => context.Service<Compute>().Device;

    /// <summary>A number of optimisation steps, scaled for the run's quality.</summary>
    public static int Steps(this NodeContext context, int asked) => context.Service<Compute>().Quality switch
    {
        Quality.Draft => Math.Max((asked + 1) / 3, Math.Min(asked, 1)),
        Quality.Final => 2 * asked,
        _ => asked,
    };

    /// <summary>The factor by which the run's quality shrinks the pictures that a network sees.</summary>
    public static float Detail(this NodeContext context) =>
        context.Service<Compute>().Quality == Quality.Draft ? 0.5f : 1;

    /// <summary>Chance that depends only on the run's seed, the frame and the caller's salt.</summary>
    public static Random RandomFor(this NodeContext context, int frame, int salt) =>
        new(unchecked(context.Seed * 1_000_003 + frame * 8191 + salt * 131_071));
}
