namespace Lnst.Nodes;

/// <summary>How the run's <see cref="Quality"/> scales the work of every optimiser.</summary>
/// <param name="FirstSteps">The steps to take from nothing, for those that the graph asks for.</param>
/// <param name="Steps">The same for a frame that goes on from another.</param>
/// <param name="Stride">The factor for the size of those later steps.</param>
/// <param name="Detail">The factor for the size of the pictures that a network sees.</param>
internal sealed record Effort(Func<int, int> FirstSteps, Func<int, int> Steps, float Stride = 1, float Detail = 1)
{
    public static Effort Times(int factor) => new(asked => factor * asked, asked => factor * asked);
}
