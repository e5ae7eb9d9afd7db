using System.Numerics;

namespace Lnst.Nodes.Operators;

/// <summary>
/// A <see cref="BeamSweep"/> for a beam of which most rays miss the fluid. The rays are cut into square bundles, and
/// only those that meet a tile are swept, each through its own tiles. Pictures hold one bundle below another.
/// </summary>
internal sealed class BundledSweep : BeamSweep
{
    /// <summary>The rays along a bundle's side.</summary>
    private const int Width = 96;

    /// <summary>From one bundle's first ray to the next one's.</summary>
    private readonly int step;

    private readonly (int Column, int Row)[] places;
    private readonly (BeamSweep Sweep, Tensor Slots)[] bundles;

    private BundledSweep(
        Tiles tiles, Beam beam, int step, Dictionary<(int, int), List<long>> members, TensorOperators operators)
        : base(tiles, beam)
    {
        (this.step, places) = (step, [.. members.Keys]);
        bundles = [.. places.Select(place => (
            Hold(operators.Sweep(
                new Tiles(tiles.Region, [.. members[place].Select(slot => tiles.Corners[slot])], tiles.Device),
                beam.Part(place.Column * step, place.Row * step, Width))),
            Keep(Layout.Upload<long>([.. members[place]], tiles.Device, members[place].Count))))];
    }

    /// <summary>The quicker of a plain sweep and a bundled one.</summary>
    /// <param name="tiles">The fluid.</param>
    /// <param name="beam">The rays.</param>
    /// <param name="forPicture">
    /// Whether it is for <see cref="Composite"/>, and not for <see cref="Accumulate"/>. Neighbouring bundles then share
    /// a row or column of rays, so that any pixel can be interpolated from one bundle.
    /// </param>
    /// <param name="operators">What sweeps.</param>
    public static BeamSweep Of(Tiles tiles, Beam beam, bool forPicture, TensorOperators operators)
    {
        double whole = (double)beam.Columns * beam.Rows / (Width * Width);
        if (whole < 8)
            return operators.Sweep(tiles, beam);
        int step = forPicture ? Width - 1 : Width;
        Dictionary<(int, int), List<long>> members = Members(tiles, beam, step);
        return members.Count > 0 && members.Count < whole / 2
            ? new BundledSweep(tiles, beam, step, members, operators)
            : operators.Sweep(tiles, beam);
    }

    public override Tensor Steps() => cat([.. bundles.Select(bundle => bundle.Sweep.Steps())], 1);

    public override Tensor Locate(Tensor column, Tensor row)
    {
        // The table counts bundles from 1. It has a border of absent ones, which the rays outside it are clamped to.
        var (across, down) = (places.Max(place => place.Column) + 3, places.Max(place => place.Row) + 3);
        float[] table = new float[across * down];
        foreach (var (index, place) in places.Index())
            table[(place.Row + 1) * across + place.Column + 1] = index + 1;
        Tensor Bundle(Tensor ray, int count) => (ray / step).floor_().nan_to_num().clamp_(-1, count - 2);
        Tensor x = Bundle(column, across), y = Bundle(row, down);
        Tensor number = Layout.Upload<float>(table, row.device, table.Length)
            .take(x.add(y, across).add_(across + 1).to(int64));
        return Normalised(
            column.add(x, -step).masked_fill_(number.eq(0), -Width), row.add(y, -step).add_(number - 1, Width),
            Width, places.Length * Width);
    }

    public override Tensor Accumulate(Tensor values, bool backwards = false, float start = 0) =>
        Summed(1, (sweep, slots, _) => sweep.Accumulate(values.index_select(1, slots), backwards, start));

    public override Tensor Composite(Tensor extinction, Tensor? radiance, Tensor lengths) =>
        cat([.. bundles.Select((bundle, i) =>
        {
            using var scope = NewDisposeScope();
            return bundle.Sweep.Composite(
                extinction.index_select(1, bundle.Slots), radiance?.index_select(1, bundle.Slots), Rows(lengths, i))
                .MoveToOuterDisposeScope();
        })], 1);

    public override Tensor CompositeAdjoint(
        Tensor extinction, Tensor radiance, Tensor lengths, Tensor picture, Tensor gradient) =>
        Summed(1 + radiance.shape[0], (sweep, slots, i) => sweep.CompositeAdjoint(
            extinction.index_select(1, slots), radiance.index_select(1, slots), Rows(lengths, i), Rows(picture, i),
            Rows(gradient, i)));

    private static Tensor Rows(Tensor planes, int bundle) => planes.narrow(-2, bundle * Width, Width);

    /// <summary>For each bundle that meets any, the indices of its tiles.</summary>
    private static Dictionary<(int, int), List<long>> Members(Tiles tiles, Beam beam, int step)
    {
        var members = new Dictionary<(int, int), List<long>>();
        for (int slot = 0; slot < tiles.Count; slot++)
        {
            var (first, last) = beam.RaysThrough(new Box(tiles.Corners[slot], new Int3(Tiles.Side)));
            Vector2 low = Vector2.Max((first - new Vector2(Width - step)) / step, Vector2.Zero), high = last / step;
            for (int row = (int)low.Y; row <= high.Y; row++)
            {
                for (int column = (int)low.X; column <= high.X; column++)
                {
                    if (!members.TryGetValue((column, row), out List<long>? slots))
                        slots = members[(column, row)] = [];
                    slots.Add(slot);
                }
            }
        }

        return members;
    }

    /// <summary>[channels,tiles,z,y,x]: the sum of what the bundles give to their tiles.</summary>
    private Tensor Summed(long channels, Func<BeamSweep, Tensor, int, Tensor> sweep)
    {
        Tensor sums = zeros(Tiles.Shape(channels), device: Tiles.Device);
        foreach (var (index, bundle) in bundles.Index())
        {
            using var scope = NewDisposeScope();
            Tensor part = sweep(bundle.Sweep, bundle.Slots, index);
            for (int channel = 0; channel < channels; channel++)
                sums[channel].index_add_(0, bundle.Slots, part[channel], 1);
        }

        return sums;
    }
}
