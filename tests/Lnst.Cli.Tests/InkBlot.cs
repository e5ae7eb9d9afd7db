namespace Lnst.Cli.Tests;

/// <summary>The example plugin and its graph: the smallest run that has particles and a loss.</summary>
internal static class InkBlot
{
    public static string Plugin { get; } = Repository.Built("examples/Symmetry", "Symmetry.dll");

    public static string Graph { get; } = Repository.File("examples/Symmetry/ink-blot.lnst");

    /// <summary>The command line for two very small frames.</summary>
    public static string[] Run { get; } =
    [
        "run", Graph, "--plugin", Plugin, "--frames", "1-2", "--set", "simulation.resolution=32",
        "--set", "simulation.preroll=40",
    ];
}
