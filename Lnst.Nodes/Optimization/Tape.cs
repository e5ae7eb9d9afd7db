namespace Lnst.Nodes.Optimization;

/// <summary>
/// Differentiates a scalar quantity with respect to some of those it is made from, by chaining their adjoints.
/// Autograd cannot do this: the fused kernels are not libtorch's, and an exception must not cross its frames.
/// </summary>
internal sealed class Tape
{
    private readonly Quantity loss;
    private readonly IReadOnlyList<Quantity> unknowns;
    private readonly Dictionary<Quantity, bool> varies;

    /// <summary>What lies between the unknowns and the loss, each after its inputs.</summary>
    private readonly List<Quantity> steps = [];

    public Tape(Quantity loss, IReadOnlyList<Quantity> unknowns)
    {
        this.loss = loss;
        this.unknowns = unknowns;
        varies = unknowns.ToDictionary(unknown => unknown, _ => true);
        Trace(loss);
    }

    public static bool Reaches(Quantity loss, Quantity unknown) => new Tape(loss, [unknown]).steps.Count > 0;

    /// <summary>The loss and its gradients, at trial values for the unknowns. Each unknown must be reached.</summary>
    public (Tensor Loss, Tensor[] Gradients) Evaluate(
        IReadOnlyList<Tensor> trial, Random? random, float detail = 1, int stepsLeft = 0)
    {
        var values = unknowns.Zip(trial).ToDictionary();
        var evaluations = new Stack<(Quantity Step, Evaluation Evaluation)>();
        foreach (Quantity step in steps)
        {
            Tensor[] inputs = [.. step.Inputs.Select(input => varies[input] ? values[input] : input.Value)];
            bool[] wanted = [.. step.Inputs.Select(input => varies[input])];
            Evaluation evaluation =
                step.Evaluate(new Arguments(inputs, wanted, random) { Detail = detail, StepsLeft = stepsLeft });
            values[step] = evaluation.Value;
            evaluations.Push((step, evaluation));
        }

        var shares = values.Keys.ToDictionary(quantity => quantity, _ => new List<Tensor>());
        shares[loss].Add(ones_like(values[loss]));
        foreach (var (step, evaluation) in evaluations.Where(each => shares[each.Step].Count > 0))
        {
            foreach (var (input, share) in step.Inputs.Zip(Pull(evaluation, shares[step])))
            {
                if (share is not null)
                    shares.GetValueOrDefault(input)?.Add(share);
            }
        }

        Tensor Gradient(Quantity unknown) => shares[unknown] is [] ? zeros_like(values[unknown]) : Sum(shares[unknown]);
        return (values[loss], [.. unknowns.Select(Gradient)]);
    }

    private static Tensor Sum(IEnumerable<Tensor> shares) => shares.Aggregate((a, b) => a + b);

    /// <summary>The gradient of a total is one number, expanded over the whole grid.</summary>
    private static Tensor?[] Pull(Evaluation evaluation, List<Tensor> shares) =>
        evaluation.ShiftedPullback is { } shifted && shares.Count > 1
        && shares.FindIndex(share => share.numel() > 0 && share.stride().All(step => step == 0)) is >= 0 and var even
            ? shifted(Sum(shares.Where((_, i) => i != even)), shares[even].as_strided([], []))
            : evaluation.Pullback(Sum(shares));

    private bool Trace(Quantity quantity)
    {
        if (varies.TryGetValue(quantity, out bool known))
            return known;
        bool depends = false;
        foreach (Quantity input in quantity.Inputs)
            depends |= Trace(input);
        if (depends)
            steps.Add(quantity);
        return varies[quantity] = depends;
    }
}
