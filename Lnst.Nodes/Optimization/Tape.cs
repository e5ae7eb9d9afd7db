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
    public (Tensor Loss, Tensor[] Gradients) Evaluate(IReadOnlyList<Tensor> trial, Random? random, float detail = 1)
    {
        var values = unknowns.Zip(trial).ToDictionary();
        var pullbacks = new Stack<(Quantity, Func<Tensor, Tensor?[]>)>();
        foreach (Quantity step in steps)
        {
            Tensor[] inputs = [.. step.Inputs.Select(input => varies[input] ? values[input] : input.Value)];
            bool[] wanted = [.. step.Inputs.Select(input => varies[input])];
            var (value, pullback) = step.Evaluate(new Arguments(inputs, wanted, random) { Detail = detail });
            values[step] = value;
            pullbacks.Push((step, pullback));
        }

        var gradients = new Dictionary<Quantity, Tensor> { [loss] = ones_like(values[loss]) };
        foreach (var (step, pullback) in pullbacks)
        {
            foreach (var (input, share) in step.Inputs.Zip(pullback(gradients[step])).Where(pair => varies[pair.First]))
                gradients[input] = gradients.TryGetValue(input, out Tensor? sum) ? sum + share! : share!;
        }

        return (values[loss], [.. unknowns.Select(unknown => gradients[unknown])]);
    }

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
