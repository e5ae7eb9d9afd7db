using Lnst.Formats;

namespace Lnst.Cli.Commands;

/// <summary>Which shipped graph gives which look to which fluid.</summary>
internal static class Looks
{
    private const string Usual = "paper";

    /// <summary>A scene alone picks the first row for the fluid that takes one.</summary>
    private static readonly (string Look, FluidKind Fluid, string Graph, bool TakesScene, bool NeedsFlame)[] Table =
    [
        ("fire", FluidKind.Smoke, "fire", true, true),
        ("lit", FluidKind.Smoke, "lit", true, false),
        ("surface", FluidKind.Liquid, "surface", true, false),
        (Usual, FluidKind.Smoke, "smoke", false, false),
        (Usual, FluidKind.Liquid, "liquid", false, false),
    ];

    public static string[] Names => [.. Table.Select(row => row.Look).Distinct()];

    /// <exception cref="UsageException">No graph gives that look to what the cache holds, or takes the
    /// scene.</exception>
    public static string GraphFor(string? look, string input, bool hasScene)
    {
        FluidKind fluid = FluidProbe.KindOf(input);
        var burns = new Lazy<bool>(() => FluidProbe.HasFlame(input));
        var rows = Array.FindAll(Table, row => row.Fluid == fluid);
        string Suiting() => Array.Find(rows, row => row.TakesScene && (!row.NeedsFlame || burns.Value)).Look;
        look ??= hasScene ? Suiting() : Usual;
        if (Array.FindAll(rows, row => row.Look == look && (!row.NeedsFlame || burns.Value)) is not [var chosen])
        {
            string held = fluid == FluidKind.Liquid ? "a liquid" : burns.Value ? "fire" : "smoke with no flame";
            throw new UsageException(
                $"--look {look} is not for {held}, which the cache holds. Use --look {Suiting()} or --look {Usual}.");
        }

        return hasScene && !chosen.TakesScene
            ? throw new UsageException(
                $"--look {look} has no lights and takes no scene. Leave out --scene, or use --look {Suiting()}.")
            : chosen.Graph;
    }
}
