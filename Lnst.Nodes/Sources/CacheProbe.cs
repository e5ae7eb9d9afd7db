using System.Runtime.CompilerServices;
using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Sources;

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

    private (int Index, SmokeFrame Frame)? chosen;

    /// <summary>The frame that was measured, if one had to be.</summary>
    public SmokeFrame? Seen => chosen?.Frame;

    /// <summary>Whether that was the <see cref="VelocityFrame"/>.</summary>
    public bool SawVelocityFrame => chosen?.Index == VelocityIndex(cache.Frames.Count);

    private (int Index, SmokeFrame Frame)? Chosen => chosen ??= Choose();

    /// <summary>The frame to fit the velocity on: one just past the middle that a draft has to read anyway.</summary>
    public static int VelocityFrame(SmokeCache cache) => cache.Frames[VelocityIndex(cache.Frames.Count)];

    /// <summary>The density that a twentieth of the smoke's mass exceeds. A few hot cells do not move it.</summary>
    public float DensityUnit()
    {
        if (Chosen is not var (_, frame))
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
    /// that near to a usual unit, the unit is the better answer.
    /// </summary>
    public float VelocityScale()
    {
        float? fitted = null;
        for (int index = Chosen?.Index ?? -1, tries = 0; fitted is null && index >= 0 && tries < 3; index--, tries++)
        {
            var (now, next) = (cache.Frames[index], cache.Frames[Math.Min(index + 1, cache.Frames.Count - 1)]);
            SmokeFrame? first = next == now ? null
                : tries == 0 && Chosen!.Value.Frame is { Velocity: not null } known ? known
                : Read(now, withVelocity: true);
            if (first is not null && Read(next, withVelocity: false) is { } second)
                fitted = Fit(first, second, context.Operators(), context.Device()) / (next - now);
        }

        if (fitted is not { } fit)
        {
            if (cache.Frames.Count > 1)
                context.Warn("The velocity scale cannot be estimated, and is taken as 1. Set 'velocityScale'.");
            return 1;
        }

        float cell = Chosen!.Value.Frame.Placement.IndexToWorld.X.Length();
        (float Scale, string Name)[] usual =
        [
            (1, "cells per frame"),
            (1 / (24 * cell), "world units per second at 24 fps"),
            (1 / cell, "world units per frame"),
        ];
        var (scale, name) =
            usual.FirstOrDefault(unit => MathF.Abs(fit / unit.Scale - 1) < 0.2f, (Scale: fit, Name: ""));
        context.Report($"Velocity scale estimated at {fit:G3}"
            + (name.Length > 0 ? $", and taken as {scale:G3}: {name}" : "") + ". 'velocityScale' sets it.");
        return scale;
    }

    /// <summary>The time over which the first frame's velocity best carries its density into the second's.</summary>
    internal static float? Fit(SmokeFrame first, SmokeFrame second, TensorOperators operators, Device device)
    {
        float peak = TensorMemory.ToTensor(first.Density, first.Box.Shape()).max().item<float>();
        long[] cells = [.. Smoky(first, peak / 50, FitSamples).Select(cell => (long)cell)];
        if (first.VelocityOn(device) is not { } velocity || cells.Length == 0)
            return null;
        Tensor flat = Layout.Upload<long>(cells, device, cells.Length);
        Tensor start = first.Box.Centres(flat);
        var (before, after) = (first.DensityOn(device), second.DensityOn(device));
        Tensor change =
            operators.SampleCubic(after, second.Box, start) - operators.SampleCubic(before, first.Box, start);
        Tensor noise = before.max() * 1e-3f;
        float speed = velocity.view(3, -1).Columns(flat).square().sum(dim: 0).sqrt().mean().item<float>();
        if (!(speed > 0) || change.count_nonzero().item<long>() == 0)
            return null;

        // The change that the flow predicts is the mean of a trace back and a trace forward, in which diffusion
        // cancels. Each cell's error is relative, so that the sharp, steady edge of an emitter cannot outvote the rest.
        float Error(float time)
        {
            using var scope = NewDisposeScope();
            Tensor arriving =
                operators.SampleCubic(before, first.Box, operators.Advect(velocity, first.Box, start, -time));
            Tensor leaving =
                operators.SampleCubic(after, second.Box, operators.Advect(velocity, first.Box, start, time));
            Tensor predicted = (arriving - leaving + change) / 2;
            return ((predicted - change).abs() / (predicted.abs() + change.abs() + noise)).mean().item<float>();
        }

        // Mean moves from 1/64 of a cell to 64 cells, then twice more closely round the best.
        float best = 1 / speed;
        foreach (var (steps, octaves) in new[] { (18, 6f), (6, 1f / 3), (6, 1f / 18) })
        {
            float centre = best;
            best = Enumerable.Range(-steps, 2 * steps + 1).Select(i => centre * MathF.Pow(2, octaves * i / steps))
                .MinBy(Error);
        }

        return best;
    }

    private static int VelocityIndex(int count) =>
        DraftReader.DonorFrom((count - 1) / 2) is var donor && donor < count - 1 ? donor : (count - 1) / 2;

    /// <summary>An even sample of the cells above a density.</summary>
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

    private SmokeFrame? Read(int frame, bool withVelocity) =>
        Faults.OrNull(() => cache.Read(frame, withVelocity, TensorMemory.Zeros));

    /// <summary>The readable frame with smoke that is nearest to the middle.</summary>
    private (int, SmokeFrame)? Choose()
    {
        int middle = withVelocity ? VelocityIndex(cache.Frames.Count) : (cache.Frames.Count - 1) / 2;
        foreach (int index in Enumerable.Range(0, cache.Frames.Count).OrderBy(index => Math.Abs(index - middle)))
        {
            context.Cancellation.ThrowIfCancellationRequested();
            using var scope = NewDisposeScope();
            int number = cache.Frames[index];
            if (((withVelocity ? Read(number, true) : null) ?? Read(number, false)) is not { } frame
                || !(TensorMemory.ToTensor(frame.Density, frame.Box.Shape()).max().item<float>() > 0))
            {
                continue;
            }

            scope.MoveToOuter([.. scope.DisposablesView]);
            return (index, frame);
        }

        return null;
    }
}
