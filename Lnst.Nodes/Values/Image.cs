namespace Lnst.Nodes;

/// <summary>A picture, or several views of one subject.</summary>
public sealed class Image : TensorValue
{
    /// <summary>Makes an image.</summary>
    public Image(Quantity pixels, int channels, Tensor mask)
    {
        Channels = channels;
        Pixels = Hold(pixels);
        Mask = Keep(mask);
    }

    /// <summary>Makes an image that depends on nothing.</summary>
    public Image(Tensor pixels, Tensor mask)
        : this(Quantity.Of(pixels), (int)pixels.shape[1], mask)
    {
    }

    /// <summary>1 for grey, 3 for RGB.</summary>
    public int Channels { get; }

    /// <summary>
    /// Like the mask, for a painted fluid or ink: how much of each pixel is its colour, and not the background.
    /// </summary>
    public Tensor? Cover { get; init => field = Keep(value); }

    /// <summary>
    /// [views, 2, height, width]: the alpha of the fluid, and that of the unstylized fluid, where a render has them.
    /// They follow a view that changes from step to step, whereas the mask then covers the subject in all views.
    /// </summary>
    public Quantity? Alphas { get; init => field = Hold(value); }

    /// <summary>[views, channels, height, width], top row first. White is 1.</summary>
    public Quantity Pixels { get; }

    /// <summary>[views, 1, height, width]: 1 on the subject, 0 on the background.</summary>
    public Tensor Mask { get; }

    /// <summary>[views, 1, height, width]: the pixels' luma, by Rec. 601.</summary>
    public Tensor Grey() => Channels == 1
        ? Pixels.Value
        : (Pixels.Value * Layout.Upload<float>([0.299f, 0.587f, 0.114f], Mask.device, 3, 1, 1)).sum(1, keepdim: true);

    /// <summary>The pixels as grey, for 1 channel, or as RGB, for 3.</summary>
    public Tensor With(int channels) => channels == 1 ? Grey() : Pixels.Value.expand(-1, 3, -1, -1);

    /// <summary>
    /// The mask for some <see cref="Alphas"/>. Fluid that hides half of the background counts wholly.
    /// </summary>
    internal static Tensor Subject(Tensor alphas) => (alphas.narrow(1, 1, 1) * 2).clamp_max_(1);

    /// <summary>The same picture on a device.</summary>
    internal Image On(Device device) => Mask.IsOn(device)
        ? this
        : new Image(Pixels.On(device), Channels, Mask.to(device))
        {
            Cover = Cover?.to(device),
            Alphas = Alphas?.On(device),
        };

    /// <summary>[channels]: the mean over the subject.</summary>
    public Tensor MeanColour(int channels) => (With(channels) * Mask).sum([0, 2, 3]) / Mask.Total().clamp_min(1e-6f);
}
