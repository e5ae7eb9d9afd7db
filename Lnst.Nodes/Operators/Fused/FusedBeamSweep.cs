using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<float>;

namespace Lnst.Nodes.Operators.Fused;

/// <summary>A <see cref="BeamSweep"/> as SIMD kernels on the CPU, with a ray to a lane.</summary>
/// <remarks>
/// A layer takes three turns: its slices go to the rays, its rows of rays go through the slices, and its tiles read the
/// rays back. In each turn a piece of work writes only its own slice, rows or tiles.
/// </remarks>
internal sealed unsafe class FusedBeamSweep(Tiles tiles, Beam beam) : BeamSweep(tiles, beam)
{
    private const int Side = Tiles.Side;
    private const int RowsAtOnce = 8;
    private const int TilesAtOnce = 8;

    /// <summary>Floats from one row of rays to the next: whole vectors, and two spare ones.</summary>
    private readonly int stride = (beam.Columns + 23) & ~7;

    private readonly Vector2[] corners = [.. tiles.Corners.Select(corner => beam.Across(corner.ToVector()))];

    /// <summary>
    /// Takes eight rays through a layer, and may replace their samples by what is to go back to the voxels.
    /// </summary>
    /// <param name="samples">The rays' place in the first of the [channels,slices] planes.</param>
    /// <param name="rays">Their place in any plane.</param>
    private delegate void Scan(float* samples, nint rays);

    private nint Plane => (nint)stride * Beam.Rows;

    public override Tensor Accumulate(Tensor values, bool backwards = false, float start = 0)
    {
        Tensor result = empty(values.shape);
        float* sums = full(Plane, start, float32).Pointer<float>();
        Sweep([values], result, backwards, (samples, rays) => Accumulate(samples, Plane, sums + rays));
        return result;
    }

    public override Tensor Composite(Tensor extinction, Tensor? radiance, Tensor lengths)
    {
        int channels = (int)(radiance?.shape[0] ?? 0);
        Tensor picture = zeros(1 + channels, Beam.Rows, stride);
        float* sums = picture.Pointer<float>(), steps = Padded(lengths);
        Sweep([extinction, .. radiance?.unbind() ?? []], null, backwards: false, (samples, rays) =>
            Composite(samples, Plane, channels, Vector256.Load(steps + rays), sums + rays));
        return picture.narrow(2, 0, Beam.Columns);
    }

    public override Tensor CompositeAdjoint(
        Tensor extinction, Tensor radiance, Tensor lengths, Tensor picture, Tensor gradient)
    {
        int channels = (int)radiance.shape[0];
        Tensor result = empty(Tiles.Shape(1 + channels));
        float* remaining = Padded(picture[0]), weights = Padded(gradient), steps = Padded(lengths);
        Sweep([extinction, .. radiance.unbind()], result, backwards: true, (samples, rays) =>
            Adjoint(samples, Plane, channels, Vector256.Load(steps + rays), remaining + rays, weights + rays));
        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Accumulate(float* samples, nint plane, float* sums)
    {
        Lanes sum = Vector256.Load(sums);
        for (int slice = 0; slice < Side; slice++, samples += plane)
        {
            Lanes value = Vector256.Load(samples);
            (sum + value * 0.5f).Store(samples);
            sum += value;
        }

        sum.Store(sums);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Composite(float* samples, nint plane, int channels, Lanes length, float* picture)
    {
        Lanes passed = Vector256.Load(picture);
        for (int slice = 0; slice < Side; slice++, samples += plane)
        {
            Lanes depth = Vector256.Load(samples) * length;
            Lanes weight = channels == 0 ? default : Transmittance(passed) * Escaping(depth, out _) * length;
            for (int channel = 1; channel <= channels; channel++)
            {
                float* sum = picture + channel * plane;
                (Vector256.Load(sum) + Vector256.Load(samples + channel * Side * plane) * weight).Store(sum);
            }

            passed += depth;
        }

        passed.Store(picture);
    }

    /// <summary>
    /// The first plane of the weights keeps the gradient for the depth, which the light behind adds to.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Adjoint(
        float* samples, nint plane, int channels, Lanes length, float* remaining, float* weights)
    {
        Lanes before = Vector256.Load(remaining), byDepth = Vector256.Load(weights);
        for (int slice = 0; slice < Side; slice++, samples += plane)
        {
            Lanes depth = Vector256.Load(samples) * length, share = Escaping(depth, out Lanes slope), sent = default;
            before -= depth;
            Lanes light = Transmittance(before) * length;
            for (int channel = 1; channel <= channels; channel++)
            {
                float* radiance = samples + channel * Side * plane;
                Lanes weight = Vector256.Load(weights + channel * plane) * light;
                sent += Vector256.Load(radiance) * weight;
                (weight * share).Store(radiance);
            }

            ((byDepth + sent * slope) * length).Store(samples);
            byDepth -= sent * share;
        }

        before.Store(remaining);
        byDepth.Store(weights);
    }

    /// <summary>exp(-depth) to six digits, as a power of two times a Taylor series.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Transmittance(Lanes depth)
    {
        Lanes x = -Vector256.MinNative(depth, Vector256.Create(Opaque)), whole = Vector256.Round(x * 1.442695f);
        x -= whole * 0.6931472f;
        Lanes sum = Step(Step(Step(Vector256.Create(1f / 720), x, 1f / 120), x, 1f / 24), x, 1f / 6);
        sum = Step(Step(Step(sum, x, 0.5f), x, 1), x, 1);
        return (sum.AsInt32() + (Vector256.ConvertToInt32Native(whole) << 23)).AsSingle();
    }

    /// <summary>(1 - exp(-x)) / x, and its derivative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Escaping(Lanes x, out Lanes slope)
    {
        Lanes thin = Vector256.LessThan(x, Vector256.Create(Thin)), inverse = Lanes.One / x;
        Lanes through = Transmittance(x), share = (Lanes.One - through) * inverse;
        slope = Vector256.ConditionalSelect(
            thin, Step(Step(Vector256.Create(-1f / 8), x, 1f / 3), x, -0.5f), (through - share) * inverse);
        return Vector256.ConditionalSelect(thin, Step(Step(Vector256.Create(1f / 6), x, -0.5f), x, 1), share);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Step(Lanes sum, Lanes x, float term) =>
        Vector256.MultiplyAddEstimate(sum, x, Vector256.Create(term));

    /// <summary>A copy of [...,rows,columns] planes with the samples' stride.</summary>
    private float* Padded(Tensor planes) => F.pad(planes, [0, stride - Beam.Columns]).contiguous().Pointer<float>();

    private void Sweep(Tensor[] channels, Tensor? result, bool backwards, Scan scan)
    {
        nint[] inputs = [.. channels.Select(channel => (nint)channel.FloatsOrNull())];
        using Tensor buffer = zeros(inputs.Length * Side * Plane);
        float* samples = buffer.Pointer<float>(), outputs = result is null ? null : result.Pointer<float>();
        var spans = new (int First, int End)[Beam.Rows];

        // The more slices a thread takes, the more of a tile it uses while that is in the cache.
        int parts = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Min(Side, Team.Threads)), each = Side / parts;
        foreach (var (slots, places) in Layers(backwards))
        {
            Slice[] slices = [.. places.Select(place => new Slice(place, Beam.Crossing(place)))];
            FindSpans(slots, slices, spans);
            Team.For(parts, part =>
                Deposit(slots, slices[(part * each)..][..each], inputs, spans, samples + part * each * Plane));
            Team.For((Beam.Rows + RowsAtOnce - 1) / RowsAtOnce, band =>
            {
                for (int row = band * RowsAtOnce; row < Math.Min(Beam.Rows, (band + 1) * RowsAtOnce); row++)
                {
                    for (nint rays = (nint)row * stride, at = spans[row].First; at < spans[row].End; at += 8)
                        scan(samples + rays + at, rays + at);
                }
            });
            Team.For(outputs is null ? 0 : (slots.Length + TilesAtOnce - 1) / TilesAtOnce, run =>
            {
                for (int i = run * TilesAtOnce; i < Math.Min(slots.Length, (run + 1) * TilesAtOnce); i++)
                    Collect(slots[i], slices, inputs.Length, samples, outputs);
            });
        }
    }

    /// <summary>For each row of rays, the whole vectors round those that meet a layer's tiles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindSpans(int[] slots, Slice[] slices, (int First, int End)[] spans)
    {
        Array.Fill(spans, (stride, 0));
        foreach (int slot in slots)
        {
            int top = Beam.Rows, bottom = 0, left = stride, right = 0;
            foreach (Slice slice in slices)
            {
                TileSlice rays = Through(slot, slice);
                if (rays.FirstRow >= rays.EndRow || rays.FirstColumn >= rays.EndColumn)
                    continue;
                (top, bottom) = (Math.Min(top, rays.FirstRow), Math.Max(bottom, rays.EndRow));
                (left, right) = (Math.Min(left, rays.FirstColumn & ~7), Math.Max(right, rays.EndColumn + 7 & ~7));
            }

            for (int row = top; row < bottom; row++)
                spans[row] = (Math.Min(spans[row].First, left), Math.Max(spans[row].End, right));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Deposit(int[] slots, Slice[] slices, nint[] inputs, (int First, int End)[] spans, float* samples)
    {
        for (int plane = 0; plane < inputs.Length * slices.Length; plane++)
        {
            float* row = samples + (plane / slices.Length * Side + plane % slices.Length) * Plane;
            foreach (var (first, end) in spans)
            {
                new Span<float>(row + first, Math.Max(0, end - first)).Clear();
                row += stride;
            }
        }

        foreach (int slot in slots)
        {
            nint tile = (nint)slot * Tiles.Voxels;
            for (int step = 0; step < slices.Length; step++)
            {
                TileSlice rays = Through(slot, slices[step]);
                for (int channel = 0; channel < inputs.Length; channel++)
                    rays.Deposit((float*)inputs[channel] + tile, samples + (channel * Side + step) * Plane, stride);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Collect(int slot, Slice[] slices, int channels, float* samples, float* outputs)
    {
        for (int step = 0; step < Side; step++)
        {
            TileSlice rays = Through(slot, slices[step]);
            for (nint channel = 0; channel < channels; channel++)
            {
                float* tile = outputs + (channel * Tiles.Count + slot) * Tiles.Voxels;
                rays.Collect(samples + (channel * Side + step) * Plane, stride, tile);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private TileSlice Through(int slot, Slice slice) => new(Beam, slice.Crossing, corners[slot], slice.Place);

    private readonly record struct Slice(int Place, (Vector2 First, float Pitch) Crossing);
}
