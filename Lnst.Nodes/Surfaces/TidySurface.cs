namespace Lnst.Nodes.Surfaces;

/// <summary>
/// Finishes a stylized surface. It removes the specks and the bubbles that the style made, brings back any drop that
/// it erased, and restores the liquid's volume. Put it after Optimize, which cannot see through it.
/// </summary>
[Node("tidy-surface", "Transfer", Lane = Lane.Io)]
internal sealed class TidySurface : FrameNode<Volume>, IHasCost
{
    /// <summary>A piece that the style broke off is a speck if it has fewer voxels than this.</summary>
    private const int Speck = 1000;

    private const int MostTrials = 8;

    /// <summary>The largest logarithm of the factor on the field. It moves the surface by about a voxel.</summary>
    private const float MostGain = 1.5f;

    /// <summary>The stylized Liquid Surface.</summary>
    public required Input<Volume> Volume { get; init; }

    /// <summary>The part of its volume that the liquid may gain or lose.</summary>
    [Parameter(Min = 0.002, Max = 1)]
    public float Tolerance { get; init; } = 0.02f;

    /// <inheritdoc/>
    public Cost CostOf(FluidSize input, int? frame) =>
        new(input) { Passing = input.Voxels * 4, Work = input.Voxels * 40 };

    /// <inheritdoc/>
    protected override Volume Process(Frame frame)
    {
        Volume volume = LiquidSurface.Checked(frame.Get(Volume));
        Context.Gauge(frame.Number, volume);
        Box box = volume.Box.Grow(1);
        Tensor OnHost(Tensor grid) => volume.Box.Recrop(grid, box).cpu().contiguous();
        Tensor plain = OnHost(volume.Plain), styled = OnHost(volume.Density.Value);
        Tensor ceiling =
            volume.Density is Confinement confined ? OnHost(confined.Inputs[1].Value) : styled * MathF.Exp(MostGain);
        double Enclosed(Tensor field) => new MarchingCubes(field, box, ColourField.Level).Volume();
        var (before, wanted) = (new ConnectedComponents(plain.Span<float>(), box.Size), Enclosed(plain));

        Tensor result = empty_like(plain);
        double Excess(float gain)
        {
            using var scope = NewDisposeScope();
            result.copy_(minimum(styled * MathF.Exp(gain), ceiling));
            Mend(result.Span<float>(), plain.Span<float>(), before, box.Size);
            return wanted > 0 ? Enclosed(result) / wanted - 1 : 0;
        }

        // The secant method. It aims just within the tolerance, so that the surface does not jump as it gets there.
        var (gain, excess, slope) = (0f, Excess(0), 0.2);
        double aim = Math.Clamp(excess, -0.8 * Tolerance, 0.8 * Tolerance);
        for (int trial = 0; trial < MostTrials && Math.Abs(excess - aim) > 0.2 * Tolerance; trial++)
        {
            float next = Math.Clamp(gain + (float)((aim - excess) / slope), -MostGain, MostGain);
            if (next == gain)
                break;
            double found = Excess(next);
            (gain, excess, slope) = (next, found, Math.Max((found - excess) / (next - gain), 0.01));
        }

        if (Math.Abs(excess) > Tolerance)
        {
            Context.Warn(FormattableString.Invariant($"The liquid has {1 + excess:0%} of its volume, which is too ")
                + "far off to restore. Lower the strength, or raise the weight of the Volume Loss.");
        }

        Context.Measure(frame.Number, "volume", 1 + excess);
        return volume.WithDensity(Quantity.Of(box.Recrop(result, volume.Box).to(volume.Plain.device)));
    }

    /// <summary>
    /// Each of the input's bodies of liquid or air has an heir: the body that shares most voxels with it. Heirs stay,
    /// and so do large pieces of liquid. A drop that has no heir is put back.
    /// </summary>
    private static void Mend(Span<float> field, ReadOnlySpan<float> plain, ConnectedComponents before, Int3 size)
    {
        var after = new ConnectedComponents(field, size);
        List<(Range Voxels, int Old, int New)> pieces = before.Overlay(after);
        static int Length(Range range) => range.End.Value - range.Start.Value;
        Dictionary<int, int> heirs = pieces.Where(piece => before.IsLiquid(piece.Old) == after.IsLiquid(piece.New))
            .AggregateBy(piece => (piece.Old, piece.New), 0, (sum, piece) => sum + Length(piece.Voxels))
            .GroupBy(shared => shared.Key.Old)
            .ToDictionary(all => all.Key, all => all.MaxBy(shared => shared.Value).Key.New);
        HashSet<int> kept = [.. heirs.Values, .. pieces.Where(piece => after.IsLiquid(piece.New))
            .AggregateBy(piece => piece.New, 0, (sum, piece) => sum + Length(piece.Voxels))
            .Where(body => body.Value >= Speck).Select(body => body.Key)];
        foreach (var (voxels, old, body) in pieces)
        {
            if (before.IsLiquid(old) && !heirs.ContainsKey(old))
                plain[voxels].CopyTo(field[voxels]);
            else if (!kept.Contains(body))
                field[voxels].Fill(after.IsLiquid(body) ? 0 : 1);
        }
    }
}
