using System.Numerics;
using Lnst.Nodes.Rendering;
using static Lnst.Graph.NodeTrial;

namespace Lnst.Nodes.Tests;

/// <summary>Cameras, lights and pictures for the tests of lit smoke.</summary>
internal static class Studio
{
    public static Light Sun(float x, float y, float z, float strength = 4 * MathF.PI) =>
        new(LightKind.Sun, default, Vector3.Normalize(new Vector3(x, y, z)), new Vector3(strength));

    public static Scene Scene(Vector3 eye, Vector3 target, params Light[] lights) =>
        new(new Shot(eye, target, 0, 30, 1), lights, Vector3.UnitY);

    public static Image Render(this Lab lab, Volume volume, Scene scene, Shading shading, int size = 32) => lab.Run(
        new LitRender
        {
            Volume = Frames(volume),
            Scene = Constant(scene),
            Shading = Constant(shading),
            Size = size
        })[0];

    /// <summary>[channels,height,width]: the picture's light, before it was encoded as sRGB.</summary>
    public static Tensor Linear(this Image image) => image.Pixels.Inputs[0].Value[0].narrow(0, 2, image.Channels);

    /// <summary>[height,width].</summary>
    public static Tensor Alpha(this Image image) => image.Alphas!.Value[0, 0];

    public static float Middle(Tensor picture) =>
        Lab.Scalar(picture.narrow(-1, picture.size(-1) / 2 - 1, 2).narrow(-2, picture.size(-2) / 2 - 1, 2).mean());
}
