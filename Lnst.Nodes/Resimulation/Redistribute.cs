using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Resimulation;

/// <summary>Evens out particles that the flow has bunched up. Wire it into Sample Particles' step.</summary>
[Node("redistribute", "Resimulation")]
internal sealed class Redistribute : FrameNode<ParticleStep>
{
    /// <summary>Steps of descent in each frame. The spacing carries over, so a few are enough.</summary>
    [Parameter(Min = 0, Max = 100)]
    public int Steps { get; init; } = 2;

    /// <inheritdoc/>
    protected override ParticleStep Process(Frame frame) => new(Steps);
}

/// <summary>
/// A deferred move of particles: gradient descent on |splat(x) - rest|^2, the paper's position regulariser. The rest
/// density is the splat of an even fill of the smoke, which falls off at the surface as the particles' own does.
/// </summary>
public sealed class ParticleStep
{
    private const float Radius = 2;
    private const float LongestMove = 0.5f;

    private readonly int steps;

    internal ParticleStep(int steps) => this.steps = steps;

    internal Tensor Apply(Tensor positions, ParticleSeeding smoke)
    {
        if (steps == 0 || smoke.Occupied.shape[0] == 0)
            return positions;
        float crowding = (float)positions.shape[1] / smoke.Occupied.shape[0];
        Tensor rest = EvenFill(smoke).mul_(crowding);

        // With the kernel normalised, the stiffest mode has a curvature of 1.2 per particle in a voxel.
        float rate = 1.25f / crowding / MathF.Pow(Splatter.RestWeight(Radius, smoke.IsFlat), 2);
        positions = positions.clone();
        for (int step = 0; step < steps; step++)
        {
            using var values = new SharedScope();
            using var scope = NewDisposeScope();
            Splatter splatter = smoke.Operators.Splatter(positions, smoke.Region);
            Tensor excess = splatter.Splat(null, Radius).sub_(rest);
            positions.sub_(splatter.Slope(excess, Radius).mul_(rate).clamp_(-LongestMove, LongestMove));
        }

        return positions;
    }

    private static Tensor EvenFill(ParticleSeeding smoke)
    {
        using var values = new SharedScope();
        using var scope = NewDisposeScope();
        Tensor centres = smoke.Operators.Centres(smoke.Region, smoke.Occupied);
        return smoke.Operators.Splatter(centres, smoke.Region).Splat(null, Radius).MoveToOuterDisposeScope();
    }
}
