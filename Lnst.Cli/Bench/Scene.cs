using System.Numerics;
using Lnst.Formats;

namespace Lnst.Cli.Bench;

/// <summary>A made-up fluid, and the graph to time on it. The first six are rows of the paper's table.</summary>
/// <param name="Name">What the command line calls it.</param>
/// <param name="Graph">The shipped graph that stylizes it.</param>
/// <param name="Resolution">The domain.</param>
/// <param name="Length">Its frames. Scenes that take the tensor path minutes for one have few.</param>
/// <param name="Fluids">Its fluids, by the graph parameter that takes each.</param>
internal sealed record Scene(
    string Name, string Graph, Int3 Resolution, int Length, params (string Input, Fluid Fluid)[] Fluids)
{
    public static IReadOnlyList<Scene> All { get; } =
    [
        new("smoke-jet", "smoke", new(200, 300, 200), 2, ("input", new Jet(new(100, 0, 100), 14, 54))),
        new("moving-sphere", "smoke", new(192), 4, ("input", new Ball(38.4f))),
        new("double-jets", "multi-fluid", new(200), 2,
            ("inputA", new Jet(new(72, 0, 100), 42, 70)), ("inputB", new Jet(new(128, 0, 100), 42, 70))),
        new("liquid-sheet", "liquid", new(200), 12, ("input", new Sheet(80_000))),
        new("colour-2d", "colour-smoke", new(800, 800, 1), 12, ("input", new Jet(new(400, 0, 0.5f), 30, 140))),
        new("dam-break", "colour", new(512, 1024, 1), 12, ("input", new Wave(23_000))),
        new("lit", "lit", new(200, 300, 200), 2, ("input", new Jet(new(100, 0, 100), 14, 54))),
        new("fire", "fire", new(200, 300, 200), 2, ("input", new VdbSmoke(new Jet(new(100, 0, 100), 14, 54), 0.6f))),
        new("surface", "surface", new(200), 4, ("input", new Sheet(80_000))),
        OfTrail("trail", "smoke", Vector3.One),
        OfTrail("trail-straight", "smoke", Vector3.UnitX),
        OfTrail("lit-trail", "lit", Vector3.One),
        OfTrail("lit-trail-straight", "lit", Vector3.UnitX),
    ];

    /// <summary>Writes the frames, with some times the particles, and returns the settings that read them.</summary>
    public List<string> Write(string folder, int frames, float times, CancellationToken cancellation)
    {
        var settings = new List<string>();
        float zoom = MathF.Pow(times, Resolution.Z == 1 ? 1f / 2 : 1f / 3);
        foreach (var (input, fluid) in Fluids)
        {
            string own = Path.Combine(folder, input);
            Parallel.For(
                1, frames + 1, new ParallelOptions { MaxDegreeOfParallelism = 2, CancellationToken = cancellation },
                frame => fluid.Write(own, frame, Resolution, zoom));
            settings.AddRange(fluid.Settings(input, own, zoom));
        }

        return settings;
    }

    private static Scene OfTrail(string name, string graph, Vector3 direction)
    {
        var trail = new Trail(direction);
        return new Scene(name, graph, trail.Resolution, 3, ("input", new VdbSmoke(trail)));
    }

    /// <summary>A column that widens as it rises, with billows that ride on its rising, turning flow.</summary>
    private sealed class Jet(Vector3 foot, float footRadius, float topRadius) : Smoke
    {
        private const float Rise = 3;
        private const float Turn = 0.02f;

        public override float Density(Vector3 at, int frame, Vector3 size)
        {
            Vector3 offset = at - foot;
            float radius = float.Lerp(footRadius, topRadius, at.Y / size.Y);
            float inside = 1 - (offset.X * offset.X + offset.Z * offset.Z) / (radius * radius);
            if (inside <= 0)
                return 0;
            var (sin, cos) = MathF.SinCos(size.Z == 1 ? 0 : Turn * frame);
            var start =
                new Vector3(cos * offset.X + sin * offset.Z, at.Y - Rise * frame, cos * offset.Z - sin * offset.X);
            float billow = MathF.Sin(start.Y / 9 + 2 * MathF.Sin(start.X / 11)) * MathF.Cos(start.Z / 8 + start.X / 17);
            return MathF.Sqrt(inside) * (0.6f + 0.3f * billow) * footRadius / radius;
        }

        public override Vector3 Velocity(Vector3 at, Vector3 size) =>
            size.Z == 1 ? new(0, Rise, 0) : new(-Turn * (at.Z - foot.Z), Rise, Turn * (at.X - foot.X));
    }

    private sealed class Ball(float radius) : Smoke
    {
        private const float Speed = 2;

        public override float Density(Vector3 at, int frame, Vector3 size) =>
            Math.Clamp(radius - Vector3.Distance(at, size / 2 + Vector3.UnitX * (Speed * frame - radius)), 0, 1);

        public override Vector3 Velocity(Vector3 at, Vector3 size) => Vector3.UnitX * Speed;
    }

    /// <summary>
    /// A rippling sheet, three particles thick, that slopes down through the domain towards the viewer.
    /// </summary>
    private sealed class Sheet(int count) : Liquid(count)
    {
        protected override float Spacing => 1.4f;

        protected override Vector3 Place(int index, int count, int frame, Vector3 size, float spacing)
        {
            int across = (int)(size.X / spacing), down = count / 3 / across + 1;
            var (u, v, layer) = ((float)(index / 3 % across) / across, (float)(index / 3 / across) / down, index % 3);
            float ripple = 4 * MathF.Sin(9 * u + 5 * v - frame / 5f) + layer * spacing;
            return new Vector3(u * size.X, (1 - v) * (size.Y - 8) + ripple * 0.7f, v * (size.Z - 8) + ripple * 0.7f);
        }
    }

    /// <summary>Flat water that climbs one wall of its tank, and sways.</summary>
    private sealed class Wave(int count) : Liquid(count)
    {
        protected override float Spacing => 3;

        protected override Vector3 Place(int index, int count, int frame, Vector3 size, float spacing)
        {
            // The depth is 1 + 4 u^3 units, so a share (u + u^4) / 2 of the water lies left of u.
            float share = (index + 0.5f) / count, u = share;
            for (int step = 0; step < 8; step++)
                u -= ((u + u * u * u * u) / 2 - share) / (0.5f + 2 * u * u * u);
            float y = (float)(index * 0.6180339887 % 1) * (1 + 4 * u * u * u) * size.Y / 5;
            return new Vector3((u + 0.03f * MathF.Sin(MathF.PI * u) * MathF.Sin(y / 90 + frame / 5f)) * size.X, y, 0);
        }
    }
}
