namespace Lnst.Formats;

/// <summary>What a cache holds.</summary>
public enum FluidKind
{
    /// <summary>Grids of density, for <see cref="SmokeCache"/>.</summary>
    Smoke,

    /// <summary>Particles.</summary>
    Liquid,
}
