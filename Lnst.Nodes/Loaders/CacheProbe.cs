using System.Runtime.CompilerServices;
using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Loaders;

/// <summary>
/// Measures the units that a cache does not state, on a frame with smoke in it. That frame is chosen from the whole
/// sequence, so that runs over different frame ranges agree.
/// </summary>
/// <param name="cache">The sequence.</param>
/// <param name="context">Gets the findings.</param>
/// <param name="withVelocity">Whether the velocity scale will be asked for, which saves reading a frame twice.</param>
internal sealed class CacheProbe(SmokeCache cache, NodeContext context, bool withVelocity)
{
    private const int DensitySamples = 20_000;

    /// <summary>Fewer, since each is traced through the flow some hundred times.</summary>
    private const int FitSamples = 2000;

    /// <summary>Sparse smoke is fitted on its middle block, and on so many voxels round that.</summary>
    private const int FitReach = 32;

    private const int PooledPairs = 5;
    private const int TriedPairs = 10;

    /// <summary>Frames with this many voxels together are slow to read, and enough if they show a usual unit.</summary>
    private const long EnoughCells = 2_000_000;

    private (int Index, SmokeFrame Frame)? chosen;
    private bool searched;

    /// <summary>The frame that was measured, if one had to be.</summary>
    public SmokeFrame? Seen => chosen?.Frame;

    private (int Index, SmokeFrame Frame)? Chosen
    {
        get
        {
            (chosen, searched) = (searched ? chosen : Choose(), true);
            return chosen;
        }
    }

    /// <summary>Whether any frame that can be read has smoke, or a flame among its fields.</summary>
    public bool FindsSmoke() => Chosen is not null;

    /// <summary>The density that a twentieth of the smoke's mass exceeds. A few hot voxels do not move it.</summary>
    public float DensityUnit()
    {
        if (Chosen?.Frame.Tracer() is not { } frame)
            return 1;
        float[] values = [.. Smoky(frame, 0, DensitySamples).Select(cell => frame.Density.Span[cell])];
        Array.Sort(values);
        Array.Reverse(values);
        double left = values.Sum(value => (double)value) / 20;
        float unit = values.First(value => (left -= value) <= 0);
        context.Report($"Thick smoke has a density of {unit:G3}.");
        return unit;
    }

    /// <summary>
    /// Solvers do not move density exactly as their velocity says, so a fit is only good to a tenth or so. Where it is
    /// that near to a usual unit, the nearest one is the better answer.
    /// </summary>
    public float VelocityScale()
    {
        if (PooledFit() is not { } fit)
        {
            VelocityUnit likeliest = cache.VelocityUnits[0];
            if (cache.Frames.Count > 1)
            {
                context.Warn($"The velocity scale cannot be estimated, and is taken as {likeliest.Scale:G3}: "
                    + $"{likeliest.Name}. {Overriding(likeliest.Scale)}");
            }

            return likeliest.Scale;
        }

        VelocityUnit? unit = UnitNear(fit);
        string taken = unit is null ? "" : $", and taken as {unit.Scale:G3}: {unit.Name}";
        context.Report($"Velocity scale estimated at {fit:G3}{taken}. {Overriding(unit?.Scale ?? fit)}");
        return unit?.Scale ?? fit;
    }

    /// <summary>The time over which the first frame's velocity best carries its density into the second's.</summary>
    internal static float? Fit(SmokeFrame first, SmokeFrame second, TensorOperators operators, Device device)
    {
        if (!first.Region.IsBox)
        {
            List<int> smoky = Smoky(first, 0, FitSamples);
            Box part = first.Region.Near(smoky is [] ? 0 : first.Region.BlockAt(smoky[smoky.Count / 2]), FitReach);
            (first, second) = (first.Within(part), second.Within(part));
        }

        float peak = TensorMemory.ToTensor(first.Density, first.Region.Shape()).max().item<float>();
        long[] cells = [.. Smoky(first, peak / 50, FitSamples).Select(cell => (long)cell)];
        if (first.VelocityOn(device) is not { } velocity || cells.Length == 0)
            return null;
        Tensor flat = Layout.Upload<long>(cells, device, cells.Length);
        Tensor start = operators.Centres(first.Region, flat);
        var (before, after) = (first.DensityOn(device), second.DensityOn(device));
        Tensor change =
            operators.SampleCubic(after, second.Region, start) - operators.SampleCubic(before, first.Region, start);
        Tensor noise = before.max() * 1e-3f;
        float speed = velocity.view(3, -1).Columns(flat).square().sum(dim: 0).sqrt().mean().item<float>();
        if (!(speed > 0) || change.count_nonzero().item<long>() == 0)
            return null;

        // The change that the flow predicts is the mean of a trace back and a trace forward, in which diffusion
        // cancels. Each voxel's error is relative, so that the sharp, steady edge of an emitter cannot outvote the
        // rest.
        float Error(float time)
        {
            using var scope = NewDisposeScope();
            Tensor arriving =
                operators.SampleCubic(before, first.Region, operators.Advect(velocity, first.Region, start, -time));
            Tensor leaving =
                operators.SampleCubic(after, second.Region, operators.Advect(velocity, first.Region, start, time));
            Tensor predicted = (arriving - leaving + change) / 2;
            return ((predicted - change).abs() / (predicted.abs() + change.abs() + noise)).mean().item<float>();
        }

        // Mean moves from 1/64 of a voxel to 64 voxels, then twice more closely round the best.
        float best = 1 / speed;
        foreach (var (steps, octaves) in new[] { (18, 6f), (6, 1f / 3), (6, 1f / 18) })
        {
            float centre = best;
            best = Enumerable.Range(-steps, 2 * steps + 1).Select(i => centre * MathF.Pow(2, octaves * i / steps))
                .MinBy(Error);
        }

        return best;
    }

    /// <summary>An even sample of the voxels above a density.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<int> Smoky(SmokeFrame frame, float threshold, int samples)
    {
        ReadOnlySpan<float> density = frame.Density.Span;
        int count = 0;
        foreach (float value in density)
            count += value > threshold ? 1 : 0;
        var cells = new List<int>();
        for (int cell = 0, stride = count / samples + 1, toSkip = 0; cell < density.Length; cell++)
        {
            if (density[cell] > threshold && toSkip-- == 0)
            {
                cells.Add(cell);
                toSkip = stride - 1;
            }
        }

        return cells;
    }

    private static float Mass(SmokeFrame frame) =>
        TensorMemory.ToTensor(frame.Tracer().Density, frame.Region.Shape()).Total().item<float>();

    private static float Median(List<float> fits)
    {
        fits.Sort();
        return MathF.Sqrt(fits[(fits.Count - 1) / 2]) * MathF.Sqrt(fits[fits.Count / 2]);
    }

    private string Overriding(float scale) =>
        $"Use {context.Hint(FormattableString.Invariant($"velocityScale={scale:G3}"))} or another value to set it.";

    /// <summary>
    /// The likeliest of the units that are about as near as the nearest. A fit to a real solver errs low, by a seventh
    /// on a turbulent Blender plume, so a unit below it counts as twice as far.
    /// </summary>
    private VelocityUnit? UnitNear(float fit)
    {
        float Distance(VelocityUnit unit) => MathF.Max(MathF.Log(unit.Scale / fit), 2 * MathF.Log(fit / unit.Scale));
        List<VelocityUnit> near = [.. cache.VelocityUnits.Where(unit => MathF.Abs(fit / unit.Scale - 1) < 0.2f)];
        return near.Find(unit => Distance(unit) <= 1.5f * near.Min(Distance) + 1e-4f);
    }

    /// <summary>The median over the pairs of neighbouring frames that lie nearest to the chosen one.</summary>
    private float? PooledFit()
    {
        if (Chosen is not var (centre, known))
            return null;
        var fits = new List<float>();
        var (tries, cells) = (0, 0L);
        foreach (int index in Enumerable.Range(0, cache.Frames.Count - 1).OrderBy(index => Math.Abs(index - centre)))
        {
            context.Cancellation.ThrowIfCancellationRequested();
            using var scope = NewDisposeScope();
            var (now, next) = (cache.Frames[index], cache.Frames[index + 1]);

            // Smoke that appears or vanishes between two frames says nothing of its speed.
            if (Read(next, withVelocity: false) is not { } second || Mass(second) is not (> 0 and var mass)
                || (index == centre ? known : Read(now, withVelocity: true)) is not { } first
                || Mass(first) / mass is not (> 0.25f and < 4))
            {
                continue;
            }

            if (Fit(first.Tracer(), second.Tracer(), context.Operators(), context.Device()) is { } fit)
                fits.Add(fit / (next - now));
            cells += first.Region.Count;
            bool settled = cells >= EnoughCells && fits.Count > 0 && UnitNear(Median(fits)) is not null;
            if (settled || fits.Count == PooledPairs || ++tries == TriedPairs)
                break;
        }

        return fits.Count > 0 ? Median(fits) : null;
    }

    private SmokeFrame? Read(int frame, bool withVelocity) =>
        FileErrors.OrNull(() => cache.ReadSparse(frame, withVelocity, TensorMemory.Zeros));

    /// <summary>The readable frame with smoke that is nearest to the middle.</summary>
    private (int, SmokeFrame)? Choose()
    {
        int middle = (cache.Frames.Count - 1) / 2;
        foreach (int index in Enumerable.Range(0, cache.Frames.Count).OrderBy(index => Math.Abs(index - middle)))
        {
            context.Cancellation.ThrowIfCancellationRequested();
            using var scope = NewDisposeScope();
            int number = cache.Frames[index];
            if (((withVelocity ? Read(number, true) : null) ?? Read(number, false)) is not { } frame
                || !(Mass(frame) > 0))
            {
                continue;
            }

            scope.MoveToOuter([.. scope.DisposablesView]);
            return (index, frame);
        }

        return null;
    }
}
