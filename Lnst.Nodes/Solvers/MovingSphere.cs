namespace Lnst.Nodes.Solvers;

/// <summary>
/// A ball of even smoke in an exact flow: the paper's test of whether a pattern stays on what it was painted on.
/// </summary>
[Node("moving-sphere", "Sources")]
internal sealed class MovingSphere : SourceNode<Volume>, IHasCost
{
    /// <summary>The width of the domain.</summary>
    [Parameter(Min = 16, Max = 512, Unit = "voxels")]
    public int Resolution { get; init; } = 144;

    /// <summary>The length of the sequence, which starts at frame 1.</summary>
    [Parameter(Min = 1, Max = 100_000, Unit = "frames")]
    public int Length { get; init; } = 16;

    /// <summary>How far the ball moves to the right in the whole sequence, as a fraction of the domain.</summary>
    [Parameter(Min = 0, Max = 0.5)]
    public float Travel { get; init; } = 0.4f;

    /// <summary>How far its top moves ahead of its middle in the whole sequence, in radii.</summary>
    [Parameter(Min = 0, Max = 1)]
    public float Shear { get; init; }

    /// <inheritdoc/>
    protected override IReadOnlyList<int> Frames => [.. Enumerable.Range(1, Length)];

    private Box Domain => new(default, new Int3(Resolution, Resolution / 2, Resolution / 2));

    /// <inheritdoc/>
    public Cost CostOf(FluidSize input, int? frame)
    {
        var box = new Box(default, new Int3(2 * Resolution / 5));
        var size = FluidSize.InBox(new Space(Domain, UpAxis.Y, 1), box, box.Count, Math.PI / 6 * box.Count);
        return new(size with { Setting = $"{Context.NodeId}.resolution" }) { Lasting = size.Voxels * 16 };
    }

    /// <inheritdoc/>
    protected override Volume Read(int frame)
    {
        Device device = Context.Device();
        Box domain = Domain;
        Tensor at = domain.Centres(arange(domain.Count, int64, device)).view([3, .. domain.Shape()])
            - (domain.Size.Column(device) / 2).view(3, 1, 1, 1);
        Tensor speed = (at[1] * Shear + Travel * Resolution) / Math.Max(1, Length - 1);
        at[0].add_(speed, 1 - frame).add_(Travel * Resolution / 2);
        Tensor density = (Resolution / 5f - at.square().sum(dim: 0).sqrt()).clamp_(0, 1);
        Box box = domain.Bounds(density.gt(0)).Grow(4).Intersect(domain);
        Tensor velocity = stack([speed, zeros_like(speed), zeros_like(speed)]);
        return new Volume(new Space(domain, UpAxis.Y, 1), box, Placement.Regular(domain, 2f / Resolution),
            domain.Recrop(density, box), domain.Recrop(velocity, box));
    }
}
