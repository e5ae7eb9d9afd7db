namespace Lnst.Nodes.Rendering;

/// <summary>
/// Draws smoke as the light that it sends to the camera, dimmed by the smoke in front. The exposure follows the
/// unstylized smoke, slowly, so that before and after are comparable and neither flickers.
/// </summary>
[Node("render", "Rendering")]
public sealed class Render : SequentialNode<Image, Render.Exposure>
{
    /// <summary>The brightness of the brightest unstylized pixel, which leaves room for highlights.</summary>
    private const float Peak = 0.7f;

    /// <summary>Smoke this bright counts wholly as the subject.</summary>
    private const float Solid = 0.1f;

    /// <summary>The smoke.</summary>
    public required Input<Volume> Volume { get; init; }

    /// <summary>Turns the camera round the up axis, to its right. 0 is the front view of Houdini and Blender.</summary>
    [Parameter(Min = -360, Max = 360, Unit = "degrees")]
    public float Azimuth { get; init; }

    /// <summary>Raises the camera.</summary>
    [Parameter(Min = -90, Max = 90, Unit = "degrees")]
    public float Elevation { get; init; }

    /// <summary>The length of the domain's longest side in the picture. Larger gives a finer pattern, and is slower.</summary>
    [Parameter(Min = 32, Max = 4096, Unit = "pixels")]
    public int Size { get; init; } = 450;

    /// <summary>The optical depth of thick smoke along the domain's longest side.</summary>
    [Parameter(Min = 0, Max = 100)]
    public float Opacity { get; init; } = 3;

    /// <inheritdoc/>
    protected override (Image Result, Exposure State) Process(Frame frame, Exposure? previous)
    {
        Volume volume = frame.Get(Volume);
        Space space = volume.Space;
        var camera = Camera.Orbit(space, Azimuth, Elevation, Size);
        float extinction = Opacity / space.Extent / space.DensityUnit;
        var projection = new Projection(camera, volume.Box, extinction, Context.Service<Compute>());
        Tensor plain = projection.Smoke(volume.Plain, differentiable: false).Value;
        var exposure = Exposure.Following(previous, plain.max().item<float>());
        float gain = exposure.Brightest > 0 ? Peak / exposure.Brightest : 0;
        Tensor mask = (plain * (gain / Solid)).clamp_(0, 1);
        return (new Image(new SmokeView(volume.Density, projection, gain), 1, mask), exposure);
    }

    /// <summary>The brightness that the exposure is set for.</summary>
    /// <param name="Brightest">The unstylized picture's brightest pixel, smoothed over time.</param>
    public sealed record Exposure(float Brightest)
    {
        /// <summary>Moves a tenth of the way each frame, and faster only to keep growing smoke from burning out.</summary>
        internal static Exposure Following(Exposure? previous, float brightest) =>
            new(previous is { Brightest: > 0 }
                ? MathF.Max(float.Lerp(previous.Brightest, brightest, 0.1f), 0.85f * brightest)
                : brightest);
    }

    private sealed class SmokeView : Quantity
    {
        private readonly Projection projection;
        private readonly float gain;

        public SmokeView(Quantity density, Projection projection, float gain)
            : base(density)
        {
            this.projection = Hold(projection);
            this.gain = gain;
        }

        protected internal override Evaluation Evaluate(Arguments arguments)
        {
            var (light, pullback) = projection.Smoke(arguments[0], arguments.Wants(0));
            return new Evaluation(light * gain, gradient => pullback(gradient * gain));
        }
    }
}
