namespace Lnst.Nodes;

/// <summary>What an export needs from a volume's source, and the nodes between them do not touch.</summary>
internal sealed class SourceInfo : TensorValue
{
    private readonly (Box Box, Tensor Values, int Refinement)? velocity;

    /// <summary>For a cache, whose velocity stays in its files.</summary>
    public SourceInfo()
    {
    }

    /// <summary>For smoke with no file behind it. The velocity is as <see cref="Volume.Velocity"/>.</summary>
    public SourceInfo(Space space, Box box, Tensor velocity) => this.velocity = (box, Keep(velocity), space.Refinement);

    /// <summary>By a field's name, its name in the files.</summary>
    public IReadOnlyDictionary<string, string> FileNames { get; init; } = new Dictionary<string, string>();

    /// <summary>The input's voxels that hold fluid in any frame, as far as the files' headers tell.</summary>
    public Box? Reach { get; init; }

    /// <summary>Gives the factor from stored velocity to voxels per frame, once it has been estimated.</summary>
    public Func<float>? VelocityScale { get; init; }

    public SmokeVelocity? DownloadVelocity() => velocity is var (box, values, refinement)
        ? new SmokeVelocity(box, values.Download<float>().ToArray(), refinement)
        : null;
}
