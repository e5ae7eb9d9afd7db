using Lnst.Nodes.Operators;

namespace Lnst.Nodes;

internal static class NodeContextExtensions
{
    public static TensorOperators Operators(this NodeContext context) => context.Service<Compute>().Operators;

    public static Device Device(this NodeContext context) => context.Service<Compute>().Device;

    public static bool IsDraft(this NodeContext context) => QualityOf(context) == Quality.Draft;

    /// <summary>
    /// A number of optimisation steps, scaled for the run's quality and for whether they start afresh.
    /// </summary>
    public static int Steps(this NodeContext context, int asked, bool fresh) => QualityOf(context) switch
    {
        Quality.Draft => fresh ? (asked + 2) / 3 : Math.Max((asked + 1) / 4, Math.Min(asked, 1)),
        Quality.Final => 2 * asked,
        _ => asked,
    };

    /// <summary>
    /// The factor for the size of a step. After its start a draft takes longer ones, or its style fades.
    /// </summary>
    public static float Stride(this NodeContext context, bool fresh) =>
        context.IsDraft() && !fresh ? 1.75f : 1;

    /// <summary>The factor by which the run's quality shrinks the pictures that a network sees.</summary>
    public static float Detail(this NodeContext context) => context.IsDraft() ? 0.5f : 1;

    /// <summary>Chance that depends only on the run's seed, the frame and the caller's salt.</summary>
    public static Random RandomFor(this NodeContext context, int frame, int salt) =>
        new(unchecked(context.Seed * 1_000_003 + frame * 8191 + salt * 131_071));

    private static Quality QualityOf(NodeContext context) => context.Service<Compute>().Quality;
}
