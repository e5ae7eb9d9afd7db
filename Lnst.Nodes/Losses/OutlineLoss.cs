namespace Lnst.Nodes.Losses;

/// <summary>
/// Keeps the fluid's silhouette: its large shape may not change, and thin haze at its edge may not thicken into specks.
/// </summary>
[Node("outline-loss", "Losses", Lane = Lane.Io)]
internal sealed class OutlineLoss : FrameNode<Objective>
{
    private const float ShapeWeight = 6, SpeckWeight = 12;

    /// <summary>Haze that is cleared away leaves its thicker parts floating, so that counts a little too.</summary>
    private const float HazeShare = 0.25f;

    /// <summary>
    /// The blur's radius, in pairs of pixels: a little less than a motif's, so that it may have holes.
    /// </summary>
    private const int Reach = 4;

    /// <summary>A picture from Lit Views or Lit Render.</summary>
    public required Input<Image> Image { get; init; }

    /// <summary>How closely the outline is kept. At 0 the pattern may cut it up, and grow out of it.</summary>
    [Parameter(Min = 0, Max = 100)]
    public float Weight { get; init; } = 1;

    /// <inheritdoc/>
    protected override Objective Process(Frame frame) => new(new Formula(Distance, frame.Get(Image).Alphas
        ?? throw new NodeException("The picture has no alpha. Wire in one from Lit Views or Lit Render.")) * Weight);

    /// <summary>
    /// The mean over the subject of the blurred change of alpha, squared, and of any alpha that is gained or lost where
    /// the input covers less than half of the neighbourhood.
    /// </summary>
    private static Tensor Distance(IReadOnlyList<Tensor> x)
    {
        Tensor small = F.avg_pool2d(x[0], [2, 2], [2, 2], ceil_mode: true);
        Tensor plain = small.narrow(1, 1, 1).detach(), change = small.narrow(1, 0, 1) - plain;
        Tensor specks = F.leaky_relu(change, -HazeShare) * (1 - 2 * Blurred(plain)).relu();
        return (Blurred(change).square() * ShapeWeight + specks * SpeckWeight).Total() / plain.Total().clamp_min(1);
    }

    private static Tensor Blurred(Tensor picture)
    {
        Tensor padded = F.pad(picture, [Reach, Reach, Reach, Reach]);
        return F.avg_pool2d(F.avg_pool2d(padded, [2 * Reach + 1, 1], [1, 1]), [1, 2 * Reach + 1], [1, 1]);
    }
}
