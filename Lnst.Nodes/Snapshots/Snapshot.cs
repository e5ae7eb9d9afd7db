using Lnst.Nodes.Rendering;
using Lnst.Nodes.Surfaces;
using Lnst.Nodes.Transfer;
using Lnst.Nodes.Viewing;

namespace Lnst.Nodes;

/// <summary>Draws the value on a wire, for a viewer.</summary>
public static class Snapshot
{
    /// <summary>A picture of a volume, of particles, of a mesh or of an image; null for any other value.</summary>
    /// <param name="value">A live value of a run on <paramref name="compute"/>'s device.</param>
    /// <param name="compute">Where to draw.</param>
    /// <param name="azimuth">Degrees round the up axis.</param>
    /// <param name="elevation">Degrees above the horizon.</param>
    /// <param name="size">Pixels along the domain's longest side.</param>
    /// <param name="plain">Whether to leave the stylization out.</param>
    public static Picture? Draw(
        object value, Compute compute, float azimuth, float elevation, int size, bool plain = false) =>
        View(value, compute, new ViewOptions { Azimuth = azimuth, Elevation = elevation, Size = size, Plain = plain })
            ?.Picture;

    /// <summary>
    /// The same through any camera and under any lights, and with where the picture lies in the world. An image has
    /// no viewport.
    /// </summary>
    public static (Picture Picture, Viewport? Viewport)? View(object value, Compute compute, ViewOptions options)
    {
        using IDisposable tensors = compute.Enter();
        using var values = new SharedScope();
        if (value is Image image)
            return (Panels.SideBySide([image.Pixels.Value]), null);
        Volume? volume = value switch
        {
            Particles { All.Liquid.Surface: { } settings } particles =>
                LiquidSurface.Of(particles, settings, strength: 1, compute.Operators),
            Particles particles => Splat(particles, compute),
            Mesh mesh => mesh.Surface,
            _ => value as Volume,
        };
        if (volume is null)
            return null;
        (Camera camera, Shot shot) = Aim(volume, options);
        Tensor pixels = Shade(options.Plain ? volume.Unstylized() : volume, volume, camera, shot, options, compute);
        if (options.Masked is { } masked)
            pixels = MaskTint.Over(pixels, masked, shot, compute.Operators);
        Shot? outlined = options.ThroughCamera ? null : options.Camera;
        var viewport = new Viewport(options.Masked?.Source ?? volume, shot, outlined, options.Lights);
        return (Panels.SideBySide([pixels]), viewport);
    }

    /// <summary>One view, in the volume's voxels and in the world.</summary>
    private static (Camera, Shot) Aim(Volume volume, ViewOptions options)
    {
        if (options is { ThroughCamera: true, Camera: { } shot })
        {
            shot = shot with { Up = shot.Up ?? volume.Space.Up.ToVector() };
            return (shot.In(volume, (int)(options.Size / MathF.Sqrt(shot.Aspect))), shot);
        }

        Camera orbit = Camera.Orbit(volume.Space, options.Azimuth, options.Elevation, options.Size);
        return (orbit, orbit.InWorldOf(volume));
    }

    private static Tensor Shade(
        Volume shown, Volume styled, Camera camera, Shot shot, ViewOptions options, Compute compute)
    {
        Space space = styled.Space;
        Shading? own = options.Shading is { } given && given.Suits(styled) ? given : null;

        // A carving or a surface is a relief, which shows only under a light.
        if (own is null && styled.Stored.Density is not TiledGrid && !space.IsSurface)
        {
            float opacity = space.IsLiquid && styled.Stored.Tint is not null ? 4 : 1;
            var views = PaperViews.Through(shown, [camera], cropped: false, compute.Operators);
            return PaperImage.Compose(shown, views, space.IsLiquid, opacity, null).Image.Pixels.Value;
        }

        Shading shading = own ?? (space.IsSurface ? new Lambert(SurfaceShader.UsualAlbedo, SurfaceShader.UsualSky)
            : shown.Stored.Flame is null ? SmokeShader.Usual(shown)
            : FireShader.Usual(shown));
        float sun = space.IsSurface ? SurfaceShader.UsualSun : Framing.SunStrength;
        IReadOnlyList<Light> lights = options.Lights is [] ? [Framing.KeyLight(shot, sun)] : options.Lights;
        var scene = new Scene(shot, lights, shot.Up!.Value);
        return LitRender.Draw(shown, scene, shading, camera.Height, compute.Operators).Pixels.Value;
    }

    /// <summary>Particles that carry no density yet are shown by their number.</summary>
    private static Volume Splat(Particles particles, Compute compute)
    {
        if (particles.All is not { Density: null, Liquid: null, Carving: null })
            return ParticlesToGrid.Splat(particles, compute.Operators, strength: 1, residual: true);
        Volume source = particles.Source;
        Tensor crowd = compute.Operators.Splatter(particles.Positions, source.Region).Splat(null, 1);
        var fields = new FieldSet(source.Region, [VolumeField.Amount(Volume.DensityName, crowd)]);
        return new Volume(source.Space with { DensityUnit = 1 }, source.Placement, fields);
    }
}
