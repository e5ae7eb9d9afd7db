using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using Lnst.Nodes.Operators.Fused;

namespace Lnst.Nodes.Styles;

/// <summary>Draws the built-in patterns. They are shaded, as flat line art gives the network little to match.</summary>
internal static class Motifs
{
    /// <summary>A square of shades from 0 to 1, with motifs about <paramref name="size"/> pixels across.</summary>
    public static float[] Draw(Motif motif, int side, float size, Random random)
    {
        Func<Vector2, float> shade = motif switch
        {
            Motif.Spirals => Spirals(new Scatter(side / size, random)),
            Motif.Cells => Cells(new Scatter(side / size * 1.4f, random)),
            Motif.Strokes => Strokes(new Scatter(side / size * 4, random)),
            _ => Diagonals,
        };
        float[] shades = new float[side * side];
        Team.For(side, y =>
        {
            for (int x = 0; x < side; x++)
                shades[y * side + x] = Math.Clamp(shade(new Vector2(x, y) / size), 0, 1);
        });
        return shades;
    }

    private static Func<Vector2, float> Spirals(Scatter coils) => at =>
    {
        float shade = 0.05f;
        foreach (Site coil in coils.Near(at, 1))
        {
            Vector2 offset = at - coil.Position;
            float r = offset.Length() / (0.5f + 0.25f * coil.Size);
            if (r >= 1)
            {
                shade *= 1 - 0.85f * MathF.Exp(-(r - 1) * 9);
                continue;
            }

            // One band winds in from the rim; across it the shade rises to a crest and drops into a groove.
            float turn = 1.7f * r + MathF.Atan2(offset.Y, offset.X) / MathF.Tau + coil.Phase;
            float band = turn - MathF.Floor(turn);
            float crest = MathF.Pow(MathF.Sin(MathF.PI * band * band), 0.7f);
            float edge = MathF.Min(1, (1 - r) * 8);
            shade =
                (0.06f + 0.94f * crest) * MathF.Min(1, 0.25f + 1.6f * r) * MathF.Sqrt(edge) * (0.9f - 0.15f * offset.Y);
        }

        return shade;
    };

    private static Func<Vector2, float> Cells(Scatter cells) => at =>
    {
        at *= 1.4f;
        var (nearest, second) = (float.MaxValue, float.MaxValue);
        foreach (Site cell in cells.Near(at, 2))
        {
            float distance = Vector2.Distance(at, cell.Position);
            (nearest, second) = (MathF.Min(nearest, distance), MathF.Min(second, MathF.Max(nearest, distance)));
        }

        return MathF.Tanh(MathF.Max(0, second - nearest - 0.06f) * 7) * (0.95f - 0.45f * nearest);
    };

    private static Func<Vector2, float> Strokes(Scatter strokes)
    {
        const float ShadowReach = 3;
        Matrix3x2[] toUnit = [.. strokes.Sites.Select(ToUnitCircle)];
        return [MethodImpl(MethodImplOptions.AggressiveOptimization)] (at) =>
        {
            at *= 4;
            float shade = 0.1f;
            foreach (Site stroke in strokes.Near(at, 3))
            {
                Vector2 unit = Vector2.Transform(at - stroke.Position, toUnit[stroke.Index]);
                float r = unit.Length();
                if (r < 1)
                    shade = (0.45f + 0.55f * stroke.Phase) * MathF.Sqrt(1 - r * r * r) * (1 - 0.25f * unit.Y);
                else if (r < ShadowReach)
                    shade *= 1 - 0.7f * MathF.Exp(-(r - 1) * 4);
            }

            return shade;
        };
    }

    /// <summary>A stroke is an ellipse that lies along a swirl.</summary>
    private static Matrix3x2 ToUnitCircle(Site stroke)
    {
        Vector2 at = stroke.Position;
        float angle = 1.3f * MathF.Sin(at.X * 0.23f) + 1.3f * MathF.Cos(at.Y * 0.19f) + 0.3f * stroke.Phase;
        return Matrix3x2.CreateRotation(-angle) * Matrix3x2.CreateScale(1 / (1.8f + stroke.Size), 1 / 0.42f);
    }

    private static float Diagonals(Vector2 at)
    {
        float across = (at.X + at.Y) * 1.6f + 0.12f * MathF.Sin((at.X - at.Y) * 1.3f);
        return 0.05f + 0.85f * MathF.Pow(MathF.Abs(MathF.Sin(MathF.PI * across)), 1.5f);
    }

    private readonly record struct Site(int Index, Vector2 Position, float Size, float Phase, float Height);

    /// <summary>One random site in each unit square.</summary>
    private sealed class Scatter
    {
        private const int Margin = 4;

        private readonly int across;
        private readonly ConcurrentDictionary<(int, int), Site[]> near = [];

        public Scatter(float side, Random random)
        {
            across = (int)side + 2 * Margin + 1;
            float Jitter() => 0.15f + 0.7f * random.NextSingle() - Margin;
            Sites = [.. Enumerable.Range(0, across * across).Select(i => new Site(
                i, new Vector2(i % across + Jitter(), i / across + Jitter()),
                random.NextSingle(), random.NextSingle(), random.NextSingle()))];
        }

        public Site[] Sites { get; }

        /// <summary>The sites within some squares of a point, from the lowest to the one on top.</summary>
        public Site[] Near(Vector2 at, int reach)
        {
            var (x, y) = ((int)at.X + Margin, (int)at.Y + Margin);
            if (near.TryGetValue((x, y), out Site[]? found))
                return found;
            IEnumerable<int> steps = Enumerable.Range(-reach, 2 * reach + 1);
            return near[(x, y)] =
                [.. steps.SelectMany(j => steps.Select(i => Sites[(y + j) * across + x + i]))
                    .OrderBy(site => site.Height)];
        }
    }
}
