namespace Lnst.Nodes.Rendering;

/// <summary>
/// [1,2 + channels,height,width]: a shaded fluid's alpha, the alpha before stylization, and its linear light.
/// </summary>
internal sealed class LitPicture : Quantity
{
    private readonly Voxels voxels;
    private readonly Film film;
    private readonly Func<Arguments, Shot> shotFor;

    /// <param name="voxels">The fluid and its lights.</param>
    /// <param name="shading">Its material.</param>
    /// <param name="film">The pixels.</param>
    /// <param name="shotFor">The camera in a step.</param>
    public LitPicture(Voxels voxels, Shading shading, Film film, Func<Arguments, Shot> shotFor)
        : base(Shade(voxels, shading)) => (this.voxels, this.film, this.shotFor) = (Hold(voxels), film, shotFor);

    /// <summary>[1,1,height,width]: the mask of the unstylized fluid, as any camera sees it.</summary>
    public Tensor Subject(Shot shot) =>
        Image.Subject(new SweptProjection(voxels, shot, film).Alpha(Inputs[2].Value).expand(-1, 2, -1, -1));

    /// <summary>The light times an exposure, encoded as sRGB over black.</summary>
    public Image Encoded(float exposure, int channels, Tensor mask)
    {
        var pixels = new Formula(
            x =>
            {
                Tensor light = x[0].narrow(1, 2, x[0].shape[1] - 2) * exposure;
                return where(light.lt(0.0031308f), light * 12.92f,
                    (light.clamp_min(0.0031308f).log() / 2.4f).exp() * 1.055f - 0.055f).expand(-1, channels, -1, -1);
            },
            this);
        return new Image(pixels, channels, mask) { Alphas = new Formula(x => x[0].narrow(1, 0, 2), this) };
    }

    protected internal override Evaluation Evaluate(Arguments arguments)
    {
        var projection = new SweptProjection(voxels, shotFor(arguments), film);
        var (picture, pullback) =
            projection.Composite(arguments[0], arguments[1], arguments.Wants(0) || arguments.Wants(1));
        long channels = picture.shape[1] - 1;
        return new Evaluation(
            cat([picture.narrow(1, 0, 1), projection.Alpha(arguments[2]), picture.narrow(1, 1, channels)], 1),
            gradient => [.. pullback(cat([gradient.narrow(1, 0, 1), gradient.narrow(1, 2, channels)], 1)), null]);
    }

    /// <summary>The extinction, the radiance, and the extinction before stylization.</summary>
    private static Quantity[] Shade(Voxels voxels, Shading shading)
    {
        Quantity extinction = shading.Extinction(voxels);
        return [extinction, shading.Radiance(voxels, extinction), shading.Extinction(voxels.Unstylized())];
    }
}
