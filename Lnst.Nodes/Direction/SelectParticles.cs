using System.Globalization;

namespace Lnst.Nodes.Direction;

/// <summary>
/// Keeps the particles of a liquid whose attribute lies in a range, to give one fluid of a cache its own branch.
/// </summary>
[Node("select-particles", "Direction")]
internal sealed class SelectParticles : FrameNode<Particles>, IHasCost
{
    /// <summary>A liquid.</summary>
    public required Input<Particles> Particles { get; init; }

    /// <summary>The attribute that tells the fluids apart, or id. Of a vector, the first component counts.</summary>
    [Parameter]
    public string Attribute { get; init; } = "phase";

    /// <summary>The least value to keep.</summary>
    [Parameter]
    public double From { get; init; }

    /// <summary>The greatest value to keep.</summary>
    [Parameter]
    public double To { get; init; }

    /// <summary>The GPU for this fluid's branch, in a run on CUDA. -1 is the one that the liquid is on.</summary>
    [Parameter(Min = -1, Max = 255)]
    public int Gpu { get; init; } = -1;

    /// <inheritdoc/>
    public Cost CostOf(FluidSize input, int? frame) => new(input.Unsure());

    /// <inheritdoc/>
    protected override IEnumerable<string> Validate() =>
        From <= To ? [] : ["'from' is above 'to', so nothing would be kept."];

    /// <inheritdoc/>
    protected override Particles Process(Frame frame)
    {
        var (grid, points, ids) = frame.Get(Particles).All.Liquid
            ?? throw new NodeException(
                "Only a liquid's particles have attributes. For smoke, load each fluid's own grid.");
        PointAttribute? found = Attribute == "id" ? new PointAttribute("id", 1, ids) : points.Find(Attribute);
        if (points.Count > 0 && found is not { Values: not string[] })
        {
            IEnumerable<string> numeric = points.Attributes.Where(a => a.Values is not string[]).Select(a => a.Name);
            throw new NodeException($"The particles have no numeric attribute '{Attribute}'. "
                + $"They have: {string.Join(", ", numeric.Append("id").Distinct())}.");
        }

        double Value(int i) =>
            Convert.ToDouble(found!.Values.GetValue(i * found.Components), CultureInfo.InvariantCulture);
        int[] kept = [.. Enumerable.Range(0, points.Count).Where(i => Value(i) >= From && Value(i) <= To)];
        Compute compute = Context.Service<Compute>();
        Device device = compute.Gpu(Gpu, frame.Get(Particles).Ids.device, Hint);
        Particles chosen = grid.Fill(points.Select(kept), [.. kept.Select(i => ids[i])], compute.Operators, device);
        return WithAttributes(chosen, frame.Get(Particles), kept);
    }

    /// <summary>The chosen particles with all that they carried at their places among the others.</summary>
    private static Particles WithAttributes(Particles chosen, Particles all, int[] places)
    {
        Tensor columns = Layout.Upload<long>([.. places.Select(i => (long)i)], all.Ids.device, places.Length);
        Tensor Pick(Tensor rows) => rows.Columns(columns).to(chosen.Ids.device);
        Particles.Parts parts = all.All with
        {
            Source = chosen.Source,
            Ids = chosen.Ids,
            Positions = chosen.Positions,
            Liquid = chosen.All.Liquid,
            Density = all.Density is { } scales ? new DensityScales(Pick(scales.Values), scales.Radius(0)) : null,
            Freedom = all.All.Freedom is { } freedom ? Pick(freedom.unsqueeze(0))[0] : null,
            Noise = all.All.Noise is { } noise ? Pick(noise.unsqueeze(0))[0] : null,
        };
        return new Particles(parts).WithChanges(all.Changes.Select(change => (change.Key, Pick(change.Value.Value))));
    }
}
