using System.Numerics;

namespace Lnst.Nodes.Rendering;

/// <summary>Estimates how many pixels will show a fluid, for the renders' costs.</summary>
internal static class PictureSize
{
    /// <summary>The fluid with the pixels of some cameras' pictures, each round the fluid or in crops.</summary>
    public static FluidSize Through(this FluidSize size, Camera[] cameras, bool cropped, bool ownCamera) =>
        size.Shown(FilmOf(size.Footprint!, cameras, cropped), cameras.Length, ownCamera);

    /// <summary>The fluid with the pixels of one lit picture, whose view turns by some degrees either way.</summary>
    public static FluidSize Lit(this FluidSize size, int length, ThinFluid thin, float spread = 0)
    {
        if (size is not { Space: { } space, Footprint: { } footprint })
            return size;
        var (elevation, ownCamera) = size.View ?? (0, true);
        float zoom = thin.Zoom(space);
        Camera Turned(float azimuth) => Camera.Orbit(footprint.Space, azimuth, elevation, (int)(length * zoom));
        Camera front = InPerspective(footprint.Space, Turned(0));
        Camera[] cameras = [.. new[] { 0, -spread, spread }.Select(Turned)
            .Select(turned => front with { Right = turned.Right, Up = turned.Up })];
        bool cropped = thin == ThinFluid.Crops && (zoom > 1 || size.IsSparse);
        return size.Shown(FilmOf(footprint, cameras, cropped), 1, ownCamera);
    }

    /// <summary>The camera, drawn back until the domain's front fits a perspective view as Scene's does.</summary>
    private static Camera InPerspective(Space space, Camera camera)
    {
        float toFront = space.Extent / 2f / float.TanPi(Framing.FieldOfView / 360);
        float distance = toFront + Vector3.Dot(Vector3.Abs(camera.Forward), space.Domain.Size.ToVector()) / 2;
        int Widened(int pixels) => (int)(pixels * distance / toFront);
        return camera with { Distance = distance, Width = Widened(camera.Width), Height = Widened(camera.Height) };
    }

    private static Film FilmOf(Footprint footprint, Camera[] cameras, bool cropped)
    {
        Shot[] shots = [.. cameras.Select(camera => camera.InCells())];
        var cropping = new Cropping(footprint.Tiles, Matrix4x4.Identity, shots, 2f / cameras[0].Height);
        return cropped ? cropping.Least() : cropping.Whole();
    }

    /// <summary>A user's camera may see any part of the footprint, or none.</summary>
    private static FluidSize Shown(this FluidSize size, Film film, int cameras, bool ownCamera)
    {
        var seen = new Estimate(ownCamera || size.Voxels.Likely == 0 ? 0 : size.Voxels.Least / size.Voxels.Likely, 1);
        return size with
        {
            Views = cameras * film.Views,
            Pixels = seen * ((double)cameras * film.Views * film.Width * film.Height),
            View = null,
        };
    }
}
