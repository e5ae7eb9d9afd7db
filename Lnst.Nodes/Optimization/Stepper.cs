using Lnst.Nodes.Operators;
using Lnst.Nodes.Temporal;

namespace Lnst.Nodes.Optimization;

/// <summary>
/// An attribute to optimise, with the size of its steps, the most that it may change, and its floor for <see
/// cref="Adam.Step"/>.
/// </summary>
internal sealed record Unknown(string Name, float Rate, float Limit, float Floor = 0)
{
    /// <summary>The most that it may fall, where that differs from the most that it may rise.</summary>
    public float? LowerLimit { get; init; }
}

/// <summary>Takes steps on one frame, or on several at once with each step smoothed over them by particle id.</summary>
internal sealed class Stepper
{
    private readonly Unknown[] unknowns;
    private readonly Descent[] descents;
    private readonly Tape[] tapes;
    private readonly BlendById[] blends;
    private readonly TensorOperators operators;

    public Stepper(
        Unknown[] unknowns, (Problem Problem, Descent Descent)[] frames, float sigma, TensorOperators operators)
    {
        Tape Trace(Problem problem) =>
            new(problem.Loss, [.. unknowns.Select(unknown => problem.Particles.Changes[unknown.Name])]);

        this.unknowns = unknowns;
        this.operators = operators;
        descents = [.. frames.Select(frame => frame.Descent)];
        tapes = [.. frames.Select(frame => Trace(frame.Problem))];
        blends = descents.Length == 1 ? [] : [.. descents.Select(Blend)];

        BlendById Blend(Descent own)
        {
            IEnumerable<(Tensor, float)> others = descents.Where(other => other != own)
                .Select(other => (other.Ids, BlendById.Gaussian(other.Frame - own.Frame, sigma)));
            return new BlendById(own.Ids, 1, others, operators);
        }
    }

    /// <summary>Returns the first frame's loss before the step.</summary>
    public Tensor Step(Random random, float detail, int stepsLeft, CancellationToken cancellation)
    {
        (Tensor Loss, Tensor[] Moves)[] proposed =
            [.. descents.Select((_, i) => Propose(i, random, detail, stepsLeft, cancellation))];
        for (int frame = 0; frame < descents.Length; frame++)
        {
            foreach (var (u, unknown) in unknowns.Index())
            {
                Tensor move = proposed[frame].Moves[u];
                if (blends.Length > 0)
                    move = blends[frame].Apply(move, proposed.Where((_, i) => i != frame).Select(p => p.Moves[u]));
                descents[frame].Attributes[unknown.Name].Value.add_(move)
                    .clamp_(-(unknown.LowerLimit ?? unknown.Limit), unknown.Limit);
            }
        }

        return proposed[0].Loss;
    }

    private (Tensor Loss, Tensor[] Moves) Propose(
        int frame, Random random, float detail, int stepsLeft, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        using var values = new SharedScope();
        using var scope = NewDisposeScope();
        Adam[] adams = [.. unknowns.Select(unknown => descents[frame].Attributes[unknown.Name])];
        var (loss, gradients) = tapes[frame].Evaluate([.. adams.Select(adam => adam.Value)], random, detail, stepsLeft);
        Tensor[] moves =
            [.. adams.Select((adam, u) => adam.Step(gradients[u], unknowns[u].Rate, unknowns[u].Floor, operators))];
        scope.MoveToOuter([loss, .. moves]);
        return (loss, moves);
    }
}
