using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Rendering;

/// <summary>Some cameras' rays through one frame of a fluid, for the paper's shadings.</summary>
internal abstract class PaperViews
{
    /// <summary>The quicker kind of rays for a fluid. With `cropped`, each crop that holds fluid is a view.</summary>
    public static PaperViews Through(Volume volume, Camera[] cameras, bool cropped, TensorOperators operators) =>
        volume.Region.IsBox && !cropped
            ? new MarchedViews(volume, cameras, operators)
            : new SweptViews(volume, cameras, cropped, operators);

    /// <summary>[views,channels,height,width]: the picture of a density, in its paint if it has any.</summary>
    public abstract Quantity Of(Quantity density, Quantity? paint, PaperShading shading);

    /// <summary>A [views,1,height,width] mask, without the pixels that are not to be judged.</summary>
    public virtual Tensor Judged(Tensor mask) => mask;

    protected static Quantity Joined(Quantity[] views) =>
        views.Length == 1 ? views[0] : new Formula(x => cat([.. x]), views);
}

/// <summary>Rays that march through a dense box.</summary>
internal sealed class MarchedViews(Volume volume, IEnumerable<Camera> cameras, TensorOperators operators) : PaperViews
{
    private readonly Projection[] projections =
        [.. cameras.Select(camera => Projection.Of(camera, volume.Box, volume.Device, operators))];

    public override Quantity Of(Quantity density, Quantity? paint, PaperShading shading) =>
        Joined([.. projections.Select(each => paint is null
            ? shading.Picture(density, each, operators)
            : new PaintedPicture(density, paint, each, shading, operators))]);
}
