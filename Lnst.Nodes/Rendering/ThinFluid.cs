namespace Lnst.Nodes.Rendering;

/// <summary>How a fluid is drawn that is much longer than it is thick, such as a trail.</summary>
internal enum ThinFluid
{
    /// <summary>Like any other.</summary>
    Plain,

    /// <summary>Up to twice as large, for a preview.</summary>
    Enlarged,

    /// <summary>Large enough to take a pattern, and only in the crops that hold fluid, for a loss.</summary>
    Crops,
}

internal static class ThinFluidExtensions
{
    /// <summary>The factor for a picture's size, where a camera's frame is some of the fluid's spans tall.</summary>
    public static float Zoom(this ThinFluid thin, Space space, float? spansInFrame = null)
    {
        float wanted = Math.Clamp(spansInFrame ?? float.MaxValue, 1, space.Magnification);
        return thin switch { ThinFluid.Crops => wanted, ThinFluid.Enlarged => Math.Min(wanted, 2), _ => 1 };
    }
}
