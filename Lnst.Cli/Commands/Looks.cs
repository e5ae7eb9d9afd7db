using Lnst.Formats;

namespace Lnst.Cli.Commands;

/// <summary>Which shipped graph gives which look to which fluid.</summary>
internal static class Looks
{
    private const string Usual = "paper";

    /// <summary>A scene alone picks the first row for the fluid that takes one.</summary>
    private static readonly Row[] Table =
    [
        new("fire", FluidKind.Smoke, "fire", true, true),
        new("lit", FluidKind.Smoke, "lit", true, false),
        new("surface", FluidKind.Liquid, "surface", true, false),
        new(Usual, FluidKind.Smoke, "smoke", false, false),
        new(Usual, FluidKind.Liquid, "liquid", false, false),
    ];

    public static string[] Names => [.. Table.Select(row => row.Look).Distinct()];

    /// <summary>The looks that the cache can take. The first is the one that a scene alone picks.</summary>
    public static IEnumerable<string> For(string input) =>
        Rows(FluidProbe.KindOf(input), new Lazy<bool>(() => FluidProbe.HasFlame(input))).Select(row => row.Look);

    /// <exception cref="UsageException">No graph gives that look to what the cache holds, or takes the
    /// scene.</exception>
    public static string GraphFor(string? look, string input, bool hasScene)
    {
        FluidKind fluid = FluidProbe.KindOf(input);
        var burns = new Lazy<bool>(() => FluidProbe.HasFlame(input));
        string Suiting() => Rows(fluid, burns).First(row => row.TakesScene).Look;
        look ??= hasScene ? Suiting() : Usual;
        if (Rows(fluid, burns, look).FirstOrDefault() is not { } chosen)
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

    // The search for a flame may read every frame, so it is the last question.
    private static IEnumerable<Row> Rows(FluidKind fluid, Lazy<bool> burns, string? look = null) => Table.Where(
        row => row.Fluid == fluid && (look is null || row.Look == look) && (!row.NeedsFlame || burns.Value));

    private sealed record Row(string Look, FluidKind Fluid, string Graph, bool TakesScene, bool NeedsFlame);
}
