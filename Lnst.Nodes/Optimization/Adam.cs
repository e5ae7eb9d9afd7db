namespace Lnst.Nodes.Optimization;

/// <summary>Adam (Kingma and Ba 2015) on a [rows,N] attribute, with moments that can follow particles between frames.</summary>
internal sealed class Adam : TensorValue
{
    private static readonly float Momentum = Tune.Get("B1", 0.9f);
    private static readonly float Memory = Tune.Get("B2", 0.99f);

    private readonly Tensor mean;
    private readonly Tensor square;
    private int steps;

    public Adam(Tensor start)
        : this(start.clone().contiguous(), zeros(start.shape, device: start.device), zeros(start.shape, device: start.device), 0)
    {
    }

    private Adam(Tensor value, Tensor mean, Tensor square, int steps)
    {
        Value = Keep(value);
        this.mean = Keep(mean);
        this.square = Keep(square);
        this.steps = steps;
    }

    /// <summary>The unknown. Each step changes it in place.</summary>
    public Tensor Value { get; }

    public Adam Rearranged(Inheritance heirs) =>
        new(heirs.FromNeighbours(Value), heirs.OrZero(mean).mul_(Tune.Get("KM", 1)), heirs.FromNeighbours(square), steps);

    /// <summary>Moves against the gradient, and stays within a limit either side of zero.</summary>
    public void Step(Tensor gradient, float rate, float limit)
    {
        steps++;
        mean.mul_(Momentum).add_(gradient, 1 - Momentum);
        square.mul_(Memory).addcmul_(gradient, gradient, 1 - Memory);
        float size = rate * MathF.Sqrt(1 - MathF.Pow(Memory, steps)) / (1 - MathF.Pow(Momentum, steps));
        Tensor root = square.sqrt();
        root.add_(root.mean() * Tune.Get("EPS", 0.01f) + 1e-20f);
        Value.addcdiv_(mean, root, -size).clamp_(-limit, limit);
    }
}

internal static class Tune
{
    public static float Get(string name, float value) => Environment.GetEnvironmentVariable(name) is { } s ? float.Parse(s, System.Globalization.CultureInfo.InvariantCulture) : value;
}
