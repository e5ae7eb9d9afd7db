using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Networks;

/// <summary>
/// A schedule for a back end's own layers, each of which takes in the sum and the ReLU after it. Autograd does not
/// know them, so the adjoints are chained here, and autograd is asked for one other layer at a time.
/// </summary>
internal sealed class KernelSchedule
{
    private readonly Schedule schedule;
    private readonly List<Step> steps = [];

    /// <summary>The fused steps that are first to read a rectified one, and so last to add to its gradient.</summary>
    private readonly HashSet<string> closers = [];

    public KernelSchedule(Schedule schedule)
    {
        this.schedule = schedule;
        foreach (var (name, layer) in schedule.Steps)
        {
            // A step moves to the place of the layer that it takes in, where all of its inputs are known.
            Step? open = layer.Inputs.Select(Open).FirstOrDefault(step => step is not null);
            Step? joined = (layer.Kind, open) switch
            {
                (LayerKind.Rectifier, not null) => open with { Name = name, Rectify = true },
                (LayerKind.Sum, { Addend: null, Layer.Kind: LayerKind.Convolution })
                    when layer.Inputs.Count == 2 && layer.Inputs.All(IsActivation) =>
                    open with { Name = name, Addend = layer.Inputs.First(input => input != open.Name) },
                _ => null,
            };
            if (joined is not null)
                steps.Remove(open!);
            steps.Add(joined ?? new Step(name, layer));
        }

        foreach (string name in steps.Where(step => step.Rectify).Select(step => step.Name))
        {
            Step? first = steps.Find(step => step.Addend == name || step.Layer.Inputs.Contains(name));
            if (first?.Layer.Kernel is not null && first.Layer.Inputs[0] == name)
                closers.Add(first.Name);
        }
    }

    /// <summary>
    /// The wanted activations, and the map from their gradients to the pictures'. A shape that the kernels cannot take,
    /// such as a sum that broadcasts, is left to the plain schedule to compute or to explain.
    /// </summary>
    public (Tensor[] Features, Func<IReadOnlyList<Tensor>, Tensor> Pullback) Run(Tensor pictures, bool wantsGradient)
    {
        var known = new Dictionary<string, Tensor> { [Translator.Pictures] = pictures };
        HashSet<string> varying = wantsGradient ? [Translator.Pictures] : [];
        var pullbacks = new Dictionary<string, Func<Tensor, Tensor?[]>>();
        var adjoints = new Dictionary<string, Adjoint>();
        foreach (var (name, layer, addend, rectify) in steps)
        {
            Tensor[] inputs = [.. layer.Inputs.Select(input => known[input])];
            bool[] varies = [.. layer.Inputs.Select(varying.Contains)];
            if (varies.Contains(true) || (addend is not null && varying.Contains(addend)))
                varying.Add(name);
            Tensor? added = addend is null ? null : known[addend];
            if (layer.Kernel is not { } kernel)
            {
                (known[name], pullbacks[name]) = new Arguments(inputs, varies)
                    .Autograd(x => schedule.Compute(name, pictures, () => layer.Apply([.. x])));
            }
            else if (kernel.Accepts(inputs[0], added))
            {
                (known[name], adjoints[name]) = kernel.Apply(inputs[0], added, rectify);
            }
            else
            {
                return schedule.Run(pictures, wantsGradient);
            }
        }

        return ([.. schedule.Wanted.Select(name => known[name])], Pullback);

        Tensor Pullback(IReadOnlyList<Tensor> given)
        {
            var gradients = new Dictionary<string, Tensor>();
            var closed = new HashSet<string>();
            void Add(IEnumerable<(string Name, Tensor? Share)> shares)
            {
                foreach (var (name, share) in shares.Where(pair => pair.Share is not null))
                    gradients[name] = gradients.TryGetValue(name, out Tensor? sum) ? sum + share! : share!;
            }

            Add(schedule.Wanted.Zip<string, Tensor?>(given));
            foreach (var (name, layer, addend, rectify) in Enumerable.Reverse(steps))
            {
                if (!varying.Contains(name) || !gradients.TryGetValue(name, out Tensor? gradient))
                    continue;
                if (layer.Kernel is null)
                {
                    Add(layer.Inputs.Zip(pullbacks[name](gradient)));
                    continue;
                }

                if (rectify && !closed.Contains(name))
                    gradient = layer.Kernel.Unrectify(gradient, known[name]);
                Add(addend is null ? [] : [(addend, gradient)]);
                string input = layer.Inputs[0];
                gradients[input] = adjoints[name](gradient, gradients.GetValueOrDefault(input), closers.Contains(name));
                if (closers.Contains(name))
                    closed.Add(input);
            }

            return gradients.GetValueOrDefault(Translator.Pictures) ?? zeros_like(pictures);
        }
    }

    /// <summary>The fused step that makes a value, if it is not yet rectified and has no other reader.</summary>
    private Step? Open(string name) => schedule.Readers[name] == 1
        ? steps.Find(step => step is { Layer.Kernel: not null, Rectify: false } && step.Name == name)
        : null;

    /// <summary>Whether a value comes from a convolution or a ReLU. Another is often broadcast in a sum.</summary>
    private bool IsActivation(string name) =>
        schedule.Steps.GetValueOrDefault(name) is { Kind: LayerKind.Convolution or LayerKind.Rectifier };

    private sealed record Step(string Name, Layer Layer, string? Addend = null, bool Rectify = false);
}
