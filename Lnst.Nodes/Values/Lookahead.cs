namespace Lnst.Nodes;

/// <summary>One frame's particles and the loss that they are to lower.</summary>
internal sealed record Problem(int Frame, Particles Particles, Quantity Loss);

/// <summary>The frames after the present one that are optimised with it.</summary>
internal sealed class Lookahead : Shared
{
    public Lookahead(Problem[] ahead, int length, float sigma)
    {
        (Ahead, Length, Sigma) = (ahead, length, sigma);
        foreach (Problem problem in ahead)
        {
            Hold(problem.Particles);
            Hold(problem.Loss);
        }
    }

    public IReadOnlyList<Problem> Ahead { get; }

    /// <summary>The number of times that a frame is worked on as the lookahead slides over it.</summary>
    public int Length { get; }

    public float Sigma { get; }
}
