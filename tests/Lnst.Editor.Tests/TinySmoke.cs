using Lnst.Nodes;

namespace Lnst.Editor.Tests;

/// <summary>The shipped smoke graph, small enough for a test.</summary>
internal static class TinySmoke
{
    public static GraphDocument Document => GraphDocument.Load(Repository.File("graphs/smoke.lnst")).WithSettings(
        BuiltIn.Catalogue,
        [
            "simulation.resolution=24", "simulation.length=2", "simulation.preroll=12",
            "optimize.firstSteps=9", "optimize.steps=1", "render.size=64",
        ]);
}
