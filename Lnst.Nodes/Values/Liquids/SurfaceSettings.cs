namespace Lnst.Nodes;

/// <summary>How a liquid's particles make a surface.</summary>
/// <param name="Zoom">The surface's voxels to one of the particles' voxels.</param>
/// <param name="Contained">Whether the liquid may grow only upwards.</param>
internal sealed record SurfaceSettings(float Zoom, bool Contained);
