using System.Numerics;

namespace Lnst.Nodes.Operators;

/// <summary>
/// Stretches a picture by an affine map. Each pixel is the mean of some bilinear samples, and outside is black.
/// This class is the tensor implementation, for any device.
/// </summary>
/// <param name="map">From the result to the source, both counted from -1 to 1 across.</param>
/// <param name="width">The result's.</param>
/// <param name="height">The result's.</param>
/// <param name="samples">Along each side of a pixel.</param>
internal class Resampler(Matrix3x2 map, int width, int height, int samples) : TensorValue
{
    private Tensor? grid;

    protected (Matrix3x2 Map, int Width, int Height, int Samples) Stretch { get; } = (map, width, height, samples);

    /// <summary>[1,channels,height,width], from the one [channels,rows,columns] argument.</summary>
    public virtual Evaluation Evaluate(Arguments source) => source.Autograd(x =>
    {
        var (map, width, height, samples) = Stretch;
        grid ??= Keep(F.affine_grid(
            Layout.Upload<float>([map.M11, map.M21, map.M31, map.M12, map.M22, map.M32], x[0].device, 1, 2, 3),
            [1, 1, height * samples, width * samples], false));
        Tensor pixels = F.grid_sample(x[0].unsqueeze(0), grid, align_corners: false);
        return samples == 1 ? pixels : F.avg_pool2d(pixels, samples);
    });
}
