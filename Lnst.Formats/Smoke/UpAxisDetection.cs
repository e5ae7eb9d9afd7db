namespace Lnst.Formats;

/// <summary>Tells which index axis of a smoke cache points up.</summary>
internal static class UpAxisDetection
{
    /// <summary>The axis, and a note that says why.</summary>
    /// <param name="survey">Has the sequence's grids and domain.</param>
    /// <param name="toWorld">From the sequence's indices.</param>
    /// <param name="bounds">Where the smoke is in each frame, in order.</param>
    /// <param name="hint">See <see cref="SmokeOptions.Hint"/>.</param>
    public static (UpAxis Up, string Note) Detect(
        SmokeSurvey survey, Affine toWorld, IEnumerable<Box> bounds, Func<string, string> hint)
    {
        const int Y = 1, Z = 2;
        UpAxis Nearest(int worldAxis) => Math.Abs(toWorld.Z[worldAxis]) / toWorld.Z.Length
            > Math.Abs(toWorld.Y[worldAxis]) / toWorld.Y.Length + 1e-6 ? UpAxis.Z : UpAxis.Y;
        var vdb = survey.Anchor as VdbGrid;
        bool By(string program) => vdb?.Creator.Contains(program, StringComparison.OrdinalIgnoreCase) == true;
        bool emberGen = By("EmberGen") || survey.Grids.OfType<VdbGrid>().Any(grid => grid.Metadata.IsEmberGens);

        var (up, reason, sure) =
            survey.Domain.Size.Z == 1 ? (UpAxis.Y, "the data is 2D", true)
            : vdb?.StatedUp is { } stated ? (stated, "it was when Lnst wrote the files", false)
            : emberGen ? (Nearest(Z), "the files are EmberGen's, and that is its default", false)
            : survey.IsBlenders || By("Blender") ? (Nearest(Z), "the files are Blender's", true)
            : vdb?.IsHoudinis == true ? (Nearest(Y), "the files are Houdini's", true)
            : RisesAlongZ(toWorld, bounds) ? (Nearest(Z), "the smoke rises that way", false)
            : (Nearest(Y), "assumed, as the files do not say", false);
        string remedy = sure ? "" : $" Use {hint(up == UpAxis.Z ? "up=y" : "up=z")} if the smoke lies on its side.";
        return (up, $"Up is {up}: {reason}.{remedy}");
    }

    private static bool RisesAlongZ(Affine toWorld, IEnumerable<Box> bounds)
    {
        List<Double3> centres =
            [.. bounds.Where(box => !box.IsEmpty).Select(box => toWorld.Direction(box.Min + box.Max) * 0.5)];
        Double3 drift = centres.Count > 0 ? centres[^1] - centres[0] : default;
        return drift.Z > 2 * Math.Max(Math.Abs(drift.Y), toWorld.Z.Length);
    }
}
