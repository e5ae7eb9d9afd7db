using Lnst.Benchmarks;

namespace Lnst.Nodes.Tests;

/// <summary>Shrinks the shipped graphs to a size for tests.</summary>
internal static class Small
{
    public static Compute Cpu { get; } = Compute.Create("cpu", 2);

    /// <summary>Large enough for a pattern to form.</summary>
    public static Experiment Study(Experiment graph) => Sized(graph, 112)
        .SetAll("smoke-simulation", "resolution=40", "length=5")
        .SetAll("moving-sphere", "resolution=56", "length=6", "travel=0.2")
        .SetAll("liquid-simulation", "resolution=32", "length=2", "preroll=4")
        .SetAll("pattern", "scale=0.5");

    /// <summary>Only large enough to run.</summary>
    public static Experiment Run(Experiment graph) => Sized(Study(graph), 48)
        .SetAll("smoke-simulation", "resolution=20", "length=3", "preroll=40")
        .SetAll("moving-sphere", "resolution=20", "length=3")
        .SetAll("liquid-simulation", "resolution=16")
        .SetAll("style-image", "scale=0.2")
        .SetAll("optimize", "firstSteps=3", "steps=2")
        .SetAll("optimize-velocity", "firstSteps=3", "steps=2");

    /// <summary>Two frames in which a pattern shows, after so few steps that rounding has not grown.</summary>
    public static Experiment Picture(Experiment graph) => Sized(Run(graph), 96)
        .SetAll("smoke-simulation", "resolution=40", "length=2", "preroll=44")
        .SetAll("moving-sphere", "resolution=56", "length=2")
        .SetAll("liquid-simulation", "resolution=32")
        .SetAll("optimize", "firstSteps=2", "steps=1")
        .SetAll("optimize-velocity", "firstSteps=2", "steps=1", "rate=0.5");

    public static Experiment Sized(Experiment graph, int pixels) => graph
        .SetAll("render", $"size={pixels}")
        .SetAll("lit-views", $"size={pixels}")
        .SetAll("lit-render", $"size={pixels}");
}
