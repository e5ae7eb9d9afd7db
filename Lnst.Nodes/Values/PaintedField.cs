namespace Lnst.Nodes;

/// <summary>A colour or scalar on particles: a start that all share, plus each one's change of that name.</summary>
/// <param name="Name">Cd for a colour; any other name for a scalar, such as emission.</param>
/// <param name="Start">A value from 0 to 1 for each channel.</param>
public sealed record PaintedField(string Name, IReadOnlyList<float> Start)
{
    /// <summary>[channels,1], to broadcast against the changes.</summary>
    internal Tensor StartOn(Device device) => Layout.Upload<float>([.. Start], device, Start.Count, 1);
}
