namespace Lnst.Nodes.Rendering;

/// <summary>
/// [views,2 + channels,height,width]: a shaded fluid's alpha, the alpha before stylization, and its linear light.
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

    /// <summary>[views,1,height,width]: the mask of the unstylized fluid, as any camera sees it.</summary>
    public Tensor Subject(Shot shot) =>
        Image.Subject(voxels.Seen(shot, film).Alpha(Inputs[2].Value).expand(-1, 2, -1, -1));

    /// <summary>The light times an exposure, encoded as sRGB over black, and then perhaps made grey.</summary>
    public Image Encoded(float exposure, bool grey, Tensor mask)
    {
        int channels = (int)Value.shape[1] - 2;
        var pixels = new Formula(
            x =>
            {
                Tensor light = (x[0].narrow(1, 2, channels) * exposure).clamp_max(1);
                Tensor encoded = where(light.lt(0.0031308f), light * 12.92f,
                    (light.clamp_min(0.0031308f).log() / 2.4f).exp() * 1.055f - 0.055f);
                return grey && channels > 1 ? encoded.mean([1], keepdim: true) : encoded;
            },
            this);
        return new Image(pixels, grey ? 1 : channels, film.Faded(mask))
        {
            Alphas = new Formula(x => film.Faded(x[0].narrow(1, 0, 2)), this),
        };
    }

    private protected override Tensor[] InputValues() => Peek(Inputs);

    protected internal override Evaluation Evaluate(Arguments arguments)
    {
        var projection = voxels.Seen(shotFor(arguments), film);
        bool wanted = Enumerable.Range(0, arguments.Count).Any(arguments.Wants);
        var (picture, toShaded) = projection.Composite(arguments[0], arguments[1], wanted);
        long channels = picture.shape[1] - 1;
        Evaluation? cover =
            arguments.Count > 3 ? projection.Composite(arguments[3], arguments[1].narrow(0, 0, 0), wanted) : null;
        Tensor alpha = cover?.Value ?? picture.narrow(1, 0, 1);
        return new Evaluation(
            cat([alpha, projection.Alpha(arguments[2]), picture.narrow(1, 1, channels)], 1),
            gradient =>
            {
                Tensor byAlpha = gradient.narrow(1, 0, 1), byLight = gradient.narrow(1, 2, channels);
                Tensor?[] shares = toShaded(cat([cover is null ? byAlpha : zeros_like(byAlpha), byLight], 1));
                return [.. shares, null, cover?.Pullback(byAlpha)[0]];
            });
    }

    /// <summary>
    /// The extinction, the radiance, the cover before stylization, and the cover itself if it is not the extinction.
    /// </summary>
    private static Quantity[] Shade(Voxels voxels, Shading shading)
    {
        Quantity extinction = shading.Extinction(voxels), cover = shading.Cover(voxels, extinction);
        Quantity plain = shading.Cover(voxels.Unstylized(), shading.Extinction(voxels.Unstylized()));
        Quantity[] shaded = [extinction, shading.Radiance(voxels, extinction), plain];
        return cover == extinction ? shaded : [.. shaded, cover];
    }
}
