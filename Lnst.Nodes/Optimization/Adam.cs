using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Optimization;

/// <summary>Adam (Kingma and Ba 2015) on one unknown, in a form that can go on in a later frame.</summary>
internal sealed class Adam : TensorValue
{
    /// <summary>Lower than the usual 0.9, which overshoots when there are only ten steps.</summary>
    private const float Momentum = 0.7f;

    /// <summary>Short, or the large gradients of the first frame would shrink the steps of all the rest.</summary>
    private const float Memory = 0.8f;

    private readonly Tensor mean;
    private readonly Tensor square;
    private int steps;

    public Adam(Tensor start)
        : this(start.clone().contiguous(), zeros(start.shape, device: start.device), 0)
    {
    }

    private Adam(Tensor value, Tensor square, int steps)
    {
        Value = Keep(value);
        mean = Keep(zeros(value.shape, device: value.device));
        this.square = Keep(square.contiguous());
        this.steps = steps;
    }

    /// <summary>The unknown, which the optimiser changes in place.</summary>
    public Tensor Value { get; }

    /// <summary>Reads what <see cref="Save"/> wrote.</summary>
    public static Adam Restore(EntryReader entry, Device home) =>
        new(entry.ReadTensor(home), entry.ReadTensor(home), entry.Read<int>());

    /// <summary>Stores all that <see cref="Carried"/> reads. No step may be taken afterwards.</summary>
    public void Save(EntryWriter entry, Device home)
    {
        entry.WriteTensor(Value, home);
        entry.WriteTensor(square, home);
        entry.Write(steps);
    }

    /// <summary>
    /// The state moved to a later frame by a function that returns new tensors. The momentum is dropped: it belongs to
    /// the old frame's picture, and carrying it weakens the style.
    /// </summary>
    public Adam Carried(Func<Tensor, Tensor> move) => new(move(Value), move(square).abs_(), steps);

    /// <summary>Takes in a gradient, and returns the step against it, of about the rate in size.</summary>
    /// <remarks>
    /// Entries whose gradients are below the floor, a fraction of the mean, take smaller steps. Without one, a colour
    /// that barely shows is driven to its extremes.
    /// </remarks>
    public Tensor Step(Tensor gradient, float rate, float floor, TensorOperators operators)
    {
        steps++;
        float size = rate * MathF.Sqrt(1 - MathF.Pow(Memory, steps)) / (1 - MathF.Pow(Momentum, steps));
        return operators.AdamStep(mean, square, gradient, new AdamRates(Momentum, Memory, -size, floor));
    }
}
