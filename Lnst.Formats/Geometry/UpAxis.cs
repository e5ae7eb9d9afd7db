namespace Lnst.Formats;

/// <summary>The axis that points up.</summary>
public enum UpAxis
{
    /// <summary>Told from the files.</summary>
    Auto,

    /// <summary>As in Houdini, SPlisHSPlasH and the paper's arrays.</summary>
    Y,

    /// <summary>As in Blender.</summary>
    Z,
}
