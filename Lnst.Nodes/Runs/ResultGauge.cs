namespace Lnst.Nodes;

/// <summary>
/// Looks at a frame that is about to be exported. It refuses one that is not finite, and measures the others for
/// <see cref="ResultReview"/>. A resumed run repeats measurements, so it is judged on all its frames too.
/// </summary>
internal static class ResultGauge
{
    /// <summary>The largest amount in any voxel, or the number of particles.</summary>
    public const string Fluid = "fluid";

    /// <summary>The largest change: of an amount over its peak, of paint, or of a position in voxels.</summary>
    public const string Change = "change";

    /// <summary>1 for a frame that has lost all of an amount that it came with. Otherwise absent.</summary>
    public const string Erased = "erased";

    /// <exception cref="NodeException">A value is NaN or infinite.</exception>
    public static void Gauge(this NodeContext context, int frame, Volume volume)
    {
        using var scope = NewDisposeScope();
        var (fluid, change) = (0f, 0f);
        foreach (VolumeField field in volume.Stored.Fields.Values)
        {
            Tensor values = field.Values.Value;
            float peak = Range(field.Name, values).Most;
            if (field.Kind == FieldKind.Amount)
                fluid = Math.Max(fluid, peak);
            if (ReferenceEquals(values, field.Plain) || values.numel() == 0)
                continue;

            float unit = field.Kind == FieldKind.Amount ? Range(field.Name, field.Plain!).Most : 1;
            if (field.Kind == FieldKind.Amount && unit > 0 && peak <= 0)
                context.Measure(frame, Erased, 1);
            if (Math.Max(unit, peak) > 0)
                change = Math.Max(change, Difference(field, volume) / (unit > 0 ? unit : peak));
        }

        context.Measure(frame, Fluid, fluid);
        context.Measure(frame, Change, change);
    }

    /// <exception cref="NodeException">A value is NaN or infinite.</exception>
    public static void Gauge(this NodeContext context, int frame, IReadOnlyList<Particles> fluids)
    {
        using var scope = NewDisposeScope();
        float change = 0;
        foreach (Particles particles in fluids)
        {
            Range(Particles.PositionName, particles.Positions);
            if (particles.Density is { } scales)
                Range(Particles.DensityName, scales.Values[0]);
            foreach (VolumeField field in particles.Source.Stored.Fields.Values)
                Range(field.Name, field.Values.Value);
            foreach ((string name, Quantity changes) in particles.Changes)
                change = Math.Max(change, Magnitude(name, changes.Value * particles.Share(1)));
        }

        context.Measure(frame, Fluid, fluids.Sum(particles => particles.Count));
        context.Measure(frame, Change, change);
    }

    /// <summary>New paint starts as one colour all over, so its change is how much it varies in the fluid.</summary>
    private static float Difference(VolumeField field, Volume volume)
    {
        if (field.Plain is { } plain)
            return Magnitude(field.Name, field.Values.Value - plain);
        Tensor density = volume.Stored.Density.Value;
        Tensor inside = density.gt(density.max() * 0.01f);
        return field.Values.Value.unbind().Select(channel => Range(field.Name, channel.masked_select(inside)))
            .Max(range => range.Most - range.Least);
    }

    private static float Magnitude(string name, Tensor values)
    {
        var (least, most) = Range(name, values);
        return Math.Max(most, -least);
    }

    /// <summary>libtorch's min and max pass NaN on, so the two ends tell whether all the values are finite.</summary>
    private static (float Least, float Most) Range(string name, Tensor values)
    {
        var (least, most) = values.numel() == 0 ? (0, 0) : (values.min().item<float>(), values.max().item<float>());
        return float.IsFinite(least) && float.IsFinite(most) ? (least, most) : throw new NodeException(
            $"The result's '{name}' has values that are NaN or infinite, so the frame is not written. Look for "
            + "extreme values in the input with `lnst info`, or lower the optimiser's rates and the losses' weights.");
    }
}
