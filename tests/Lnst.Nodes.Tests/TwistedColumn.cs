using System.Numerics;

namespace Lnst.Nodes.Tests;

/// <summary>
/// Writes a cache of a burning column that winds upwards, so that it is like no mirror image of itself. It is Z up,
/// away from the origin, and starts at frame 1001.
/// </summary>
internal static class TwistedColumn
{
    private const float Rise = 1.5f;

    public static void Write(string folder, int height, int frames)
    {
        Box box = BoxOf(height);
        Placement placement = Placement.Regular(box, 2f / height).Moved(Matrix4x4.CreateTranslation(40, -25, 12));
        float[] velocity = [.. new float[2 * box.Count], .. Enumerable.Repeat(Rise, (int)box.Count)];
        for (int age = 0; age < frames; age++)
        {
            float[] density = [.. Enumerable.Range(0, (int)box.Count).Select(index => Density(
                new Vector3(index % box.Size.X, index / box.Size.X % box.Size.Y, index / box.Size.X / box.Size.Y)
                    / height - Rise * age / height * Vector3.UnitZ))];
            SmokeWriter.WriteVdb(
                Path.Combine(folder, $"column.{1001 + age}.vdb"), placement, box, density,
                [Puffs.Amount("flame", [.. density.Select(value => value * value)])],
                new VdbOptions { Velocity = new SmokeVelocity(box, velocity) }, upscale: 1);
        }
    }

    /// <summary>The density of a column and of its stylization, in the slice through the middle of y.</summary>
    public static Preview Section(string input, string result, int height, int frame)
    {
        Int3 size = BoxOf(height).Size;
        float[] Slice(string folder)
        {
            SmokeFrame smoke = SmokeCache.Open(folder, new()).Read(frame);
            using var lab = new Lab();
            Tensor density = tensor(smoke.Density.ToArray()).view(smoke.Box.Shape());
            Tensor slice = smoke.Box.Recrop(density, new Box(new(0, size.Y / 2, 0), new(size.X, 1, size.Z))).flip(0);
            Tensor greys = (slice / 2).clamp(0, 1).mul(255).round() / 255;
            return [.. greys.Download<float>().ToArray().SelectMany(grey => new[] { grey, grey, grey, 1 })];
        }

        return new Preview(size.X, Slice(input), Slice(result));
    }

    private static Box BoxOf(int height) => new(default, new Int3(height / 2, height / 4, height));

    /// <summary>At a point in units of the domain's height.</summary>
    private static float Density(Vector3 at)
    {
        var middle = new Vector3(0.25f + 0.09f * MathF.Sin(9 * at.Z), 0.125f + 0.03f * MathF.Cos(9 * at.Z), 0.49f);
        var radii = new Vector3(0.07f + 0.1f * at.Z, 0.08f, 0.48f);
        return MathF.Max(1 - ((at - middle) / radii).LengthSquared(), 0);
    }
}
