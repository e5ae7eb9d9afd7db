using System.Numerics;

namespace Lnst.Nodes.Rendering;

/// <summary>Turns round the world's axes.</summary>
internal static class Turning
{
    /// <summary>A fluid in a world with some up axis. It is the fluid itself if it is there already.</summary>
    public static Volume Upright(this Volume volume, UpAxis up) => Framing.WorldUp(volume) == up
        ? volume
        : volume.Moved(About(0, up == UpAxis.Z ? 90 : -90), up);

    /// <summary>Anticlockwise, and exact for right angles.</summary>
    public static Matrix4x4 About(int axis, float degrees)
    {
        var (sine, cosine) = float.SinCosPi(degrees / 180);
        var (turn, from, to) = (Matrix4x4.Identity, (axis + 1) % 3, (axis + 2) % 3);
        (turn[from, from], turn[from, to], turn[to, from], turn[to, to]) = (cosine, sine, -sine, cosine);
        return turn;
    }
}
