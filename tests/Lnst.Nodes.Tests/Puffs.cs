namespace Lnst.Nodes.Tests;

/// <summary>Writes small smoke caches, of a ball that rises by 1.5 voxels a frame.</summary>
internal static class Puffs
{
    public const float Speed = 1.5f;
    public const float CellSize = 0.05f;

    public static readonly Box Cells = new(default, new Int3(28));

    public static float[] Ball(int frame, float peak = 1) =>
        (Lab.Ball(28, 6, 14, 7 + Speed * frame, 14) * peak).Download<float>().ToArray();

    /// <summary>A vector grid for the rise, which a scale turns into voxels per frame.</summary>
    public static SmokeField Rise(string name, float scale = 1) =>
        new(name, Lab.Wind(28, 0, Speed / scale, 0).Download<float>().ToArray(), IsAmount: true);

    public static SmokeField Amount(string name, float[] values) => new(name, values, IsAmount: true);

    /// <summary>Writes the first grid as the density.</summary>
    public static void Write(string path, params SmokeField[] grids) => SmokeWriter.WriteVdb(
        path, Placement.Regular(Cells, CellSize), Cells, grids[0].Values.Span, grids[1..],
        new VdbOptions { DensityName = grids[0].Name }, upscale: 1);

    /// <summary>The total of a grid in a file.</summary>
    public static float Total(string path, string grid)
    {
        var cache = SmokeCache.Open(path, new() { DensityGrid = grid, SingleFile = true });
        return cache.Read(cache.Frames[0]).Density.ToArray().Sum();
    }
}
