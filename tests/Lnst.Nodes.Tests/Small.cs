using Lnst.Benchmarks;

namespace Lnst.Nodes.Tests;

/// <summary>Shrinks the shipped graphs to a size for tests.</summary>
internal static class Small
{
    public static Compute Cpu { get; } = Compute.Create("cpu", 2);

    /// <summary>Large enough for a pattern to form.</summary>
    public static Experiment Study(Experiment graph) => graph
        .SetAll("smoke-simulation", "resolution=40", "length=5")
        .SetAll("moving-sphere", "resolution=56", "length=6", "travel=0.2")
        .SetAll("liquid-simulation", "resolution=32", "length=2", "preroll=4")
        .SetAll("render", "size=112").SetAll("lit-views", "size=112").SetAll("lit-render", "size=112")
        .SetAll("pattern", "scale=0.5");

    /// <summary>Only large enough to run.</summary>
    public static Experiment Run(Experiment graph) => Study(graph)
        .SetAll("smoke-simulation", "resolution=20", "length=3", "preroll=40")
        .SetAll("moving-sphere", "resolution=20", "length=3")
        .SetAll("liquid-simulation", "resolution=16")
        .SetAll("render", "size=48").SetAll("lit-views", "size=48").SetAll("lit-render", "size=48")
        .SetAll("style-image", "scale=0.2")
        .SetAll("optimize", "firstSteps=3", "steps=2")
        .SetAll("optimize-velocity", "firstSteps=3", "steps=2");
}
