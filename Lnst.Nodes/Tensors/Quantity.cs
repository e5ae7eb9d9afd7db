namespace Lnst.Nodes;

/// <summary>
/// A deferred tensor: a differentiable function of other quantities. Optimize evaluates it many times with trial
/// values for the particles' attributes; anything else reads <see cref="Value"/>, which is computed once.
/// </summary>
public abstract class Quantity : TensorValue
{
    private readonly Lock gate = new();
    private Tensor? value;

    /// <summary>Declares what the quantity is a function of.</summary>
    protected Quantity(params IEnumerable<Quantity> inputs) => Inputs = [.. inputs.Select(Hold)];

    /// <summary>The arguments of <see cref="Evaluate"/>, in order.</summary>
    public IReadOnlyList<Quantity> Inputs { get; }

    /// <summary>The result for the attributes as they stand. Do not change or dispose it.</summary>
    public Tensor Value
    {
        get
        {
            lock (gate)
            {
                if (value is null)
                {
                    using var scope = NewDisposeScope();
                    value = Keep(Evaluate(new Arguments(InputValues())).Value);
                }

                return value;
            }
        }
    }

    /// <summary>A quantity that depends on nothing, unless an optimiser takes it as its unknown.</summary>
    public static Quantity Of(Tensor value) => new Given(value);

    /// <summary>The sum, element by element. Axes of length 1 are repeated.</summary>
    public static Quantity operator +(Quantity a, Quantity b) => new Formula(x => x[0] + x[1], a, b);

    /// <summary>The product, element by element. Axes of length 1 are repeated.</summary>
    public static Quantity operator *(Quantity a, Quantity b) => new Formula(x => x[0] * x[1], a, b);

    /// <summary>Every element times a number.</summary>
    public static Quantity operator *(Quantity a, float factor) => new Formula(x => x[0] * factor, a);

    /// <summary>The same quantity with 0 in the place of negative elements.</summary>
    public Quantity Rectified() => new Formula(x => x[0].clamp_min(0), this);

    /// <summary>The same quantity on another device.</summary>
    internal Quantity On(Device device) => new Formula(x => x[0].to(device), this);

    /// <summary>Computes the result and its adjoint. Tensors made here belong to the caller's dispose scope.</summary>
    protected internal abstract Evaluation Evaluate(Arguments arguments);

    /// <summary>The inputs' values, each of which keeps its own.</summary>
    private protected virtual Tensor[] InputValues() => [.. Inputs.Select(input => input.Value)];

    /// <summary>
    /// The values of some quantities, in the caller's dispose scope. Those that are not known yet are not kept, and
    /// neither are those that they are made from, which spares the memory of a long chain that is read only once.
    /// </summary>
    internal static Tensor[] Peek(IEnumerable<Quantity> quantities)
    {
        var found = new Dictionary<Quantity, Tensor>();
        Tensor Find(Quantity quantity) => Volatile.Read(ref quantity.value) ?? found.GetValueOrDefault(quantity)
            ?? (found[quantity] = quantity.Evaluate(new Arguments([.. quantity.Inputs.Select(Find)])).Value);
        return [.. quantities.Select(Find)];
    }

    private sealed class Given : Quantity
    {
        public Given(Tensor given) => value = Keep(given);

        protected internal override Evaluation Evaluate(Arguments arguments) => new(Value, _ => []);
    }
}

/// <summary>
/// A quantity's result, with the map from its gradient to those of the arguments (null where unwanted,
/// or zero).
/// </summary>
/// <param name="Value">The result.</param>
/// <param name="Pullback">Called at most once. It must not change the gradient that it is given.</param>
public readonly record struct Evaluation(Tensor Value, Func<Tensor, Tensor?[]> Pullback)
{
    /// <summary>
    /// The pullback of a gradient plus a scalar, for a quantity that can take it without a pass to add the two.
    /// </summary>
    internal Func<Tensor, Tensor, Tensor?[]>? ShiftedPullback { get; init; }

    /// <summary>Goes on with a function of the result alone, whose gradient may or may not be wanted.</summary>
    internal Evaluation Then(bool wanted, Func<Arguments, Evaluation> next)
    {
        var (first, (value, second)) = (Pullback, next(new Arguments([Value], [wanted])));
        return new Evaluation(value, gradient => first(second(gradient)[0]!));
    }
}

/// <summary>The values of a quantity's inputs in one evaluation.</summary>
public sealed class Arguments(IReadOnlyList<Tensor> values, IReadOnlyList<bool>? wanted = null, Random? random = null)
{
    /// <summary>Chance for this optimisation step, or null outside the loop, where results are plain.</summary>
    public Random? Random => random;

    /// <summary>
    /// The factor by which pictures are shrunk before a network sees them: below 1 in a coarse octave.
    /// </summary>
    public float Detail { get; init; } = 1;

    /// <summary>How many steps of this frame's optimisation are still to come after this one.</summary>
    public int StepsLeft { get; init; }

    /// <summary>The number of inputs.</summary>
    public int Count => values.Count;

    /// <summary>The value of an input.</summary>
    public Tensor this[int index] => values[index];

    /// <summary>Whether the gradient of an input will be asked for.</summary>
    public bool Wants(int index) => wanted?[index] ?? false;

    /// <summary>Evaluates a function made of ordinary tensor operations, leaving its adjoint to autograd.</summary>
    public Evaluation Autograd(Func<IReadOnlyList<Tensor>, Tensor> function)
    {
        Tensor[] leaves = [.. values.Select((value, i) => Wants(i) ? value.detach().requires_grad_() : value)];
        using var recording = enable_grad();
        Tensor result = function(leaves);
        return new Evaluation(result.detach(), gradient =>
        {
            Tensor[] unknowns = [.. leaves.Where((_, i) => Wants(i))];
            var found = new Queue<Tensor>(autograd.grad([result], unknowns, [gradient]));
            return [.. leaves.Select((_, i) => Wants(i) ? found.Dequeue() : null)];
        });
    }
}
