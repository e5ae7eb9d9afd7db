namespace Lnst.Formats;

/// <summary>
/// The temperature that Blender's shaders see in a domain, which is not the cache's grid of that name:
/// ignition + flame (maximum - ignition) where flame > 0.01, and 0 elsewhere.
/// </summary>
internal static class Blackbody
{
    public const string Name = "blackbody";

    /// <summary>The grids that it can be made from. Blender renders the first that there is.</summary>
    public static readonly string[] Flames = ["flame_noise", "flame"];

    private const float LeastFlame = 0.01f;

    public static void Write(
        VdbWriter writer, Affine transform, Region region, ReadOnlySpan<float> flame, VdbOptions options)
    {
        float[] temperature = new float[flame.Length];
        for (int i = 0; i < flame.Length; i++)
        {
            // A domain's flame never passes 1, but a stylized one may.
            float heat = float.Lerp(options.Ignition, options.MaxTemperature, Math.Min(flame[i], 1));
            temperature[i] = flame[i] > LeastFlame ? heat : 0;
        }

        writer.Add(VdbMetadata.ForGrid(Name, "fog volume"), transform, region, temperature, options.Half);
    }
}
