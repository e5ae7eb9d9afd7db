namespace Lnst.Nodes.Sources;

/// <summary>Keeps a volume alive beyond the scope that made it.</summary>
internal sealed class HeldVolume(Volume volume) : IDisposable
{
    private readonly IDisposable lease = volume.Retain();

    public Volume Volume => volume;

    public void Dispose() => lease.Dispose();
}
