using Lnst.Formats;

namespace Lnst.Cli.Commands;

/// <summary>Which shipped graph gives which look to which fluid.</summary>
internal static class Looks
{
    private const string Usual = "paper";

    /// <summary>A scene alone picks the first row for the fluid that takes one.</summary>
    private static readonly (string Look, FluidKind Fluid, string Graph, bool TakesScene)[] Table =
    [
        ("lit", FluidKind.Smoke, "lit", true),
        (Usual, FluidKind.Smoke, "smoke", false),
        (Usual, FluidKind.Liquid, "liquid", false),
    ];

    public static string[] Names => [.. Table.Select(row => row.Look).Distinct()];

    /// <exception cref="UsageException">No graph gives that look to that fluid, or takes the scene.</exception>
    public static string GraphFor(string? look, FluidKind fluid, bool hasScene)
    {
        var rows = Array.FindAll(Table, row => row.Fluid == fluid);
        string held = fluid == FluidKind.Smoke ? "smoke" : "a liquid";
        string? forScene = Array.Find(rows, row => row.TakesScene).Look;
        look ??= !hasScene ? Usual : forScene
            ?? throw new UsageException($"no look takes a scene for {held} yet. Leave out --scene.");
        if (Array.FindAll(rows, row => row.Look == look) is not [var chosen])
        {
            string others = string.Join(" or ", rows.Select(row => row.Look));
            throw new UsageException($"--look {look} is not for {held}, which the cache holds. Use --look {others}.");
        }

        string other = forScene is null ? "" : $", or use --look {forScene}";
        return hasScene && !chosen.TakesScene
            ? throw new UsageException($"--look {look} has no lights and takes no scene. Leave out --scene{other}.")
            : chosen.Graph;
    }
}
