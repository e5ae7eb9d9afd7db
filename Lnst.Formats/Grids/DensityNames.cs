namespace Lnst.Formats;

/// <summary>What programs call the density.</summary>
internal static class DensityNames
{
    /// <summary>The likeliest first.</summary>
    public static readonly string[] All = ["density", "density_noise", "dens", "den", "smoke", "fog", "rho", "d"];

    public static bool Contains(string name) => All.Contains(name, StringComparer.OrdinalIgnoreCase);
}
