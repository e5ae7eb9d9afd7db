using System.Numerics;
using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Rendering;

/// <summary>Rays that are swept through a fluid's tiles, and skip the space between them.</summary>
internal sealed class SweptViews : PaperViews
{
    private readonly Tiles tiles;
    private readonly Film film;
    private readonly SweptProjection[] projections;
    private readonly TensorOperators operators;

    /// <param name="volume">The fluid.</param>
    /// <param name="cameras">Views with one zoom and one picture size.</param>
    /// <param name="cropped">Whether to draw only the crops that hold fluid, each as a view.</param>
    /// <param name="operators">What computes.</param>
    public SweptViews(Volume volume, IEnumerable<Camera> cameras, bool cropped, TensorOperators operators)
    {
        (tiles, this.operators) = (volume.FindTiles(), operators);
        Shot[] shots = [.. cameras.Select(camera => camera.InCells())];
        film = Film.Whole(shots[0], cameras.First().Height);
        if (cropped)
            film = new Cropping(tiles, Matrix4x4.Identity, shots, film.Pitch).Least();
        projections = [.. shots.Select(shot => new SweptProjection(tiles, Matrix4x4.Identity, shot, film, operators))];
    }

    public override Quantity Of(Quantity density, Quantity? paint, PaperShading shading)
    {
        Quantity smoke = TiledGrid.Pack(density, tiles, operators);
        if (paint is null)
        {
            Quantity sums = Sums(smoke * (shading.SeesThrough ? 0 : shading.Extinction), smoke);
            return new Formula(x => shading.Pixel(x[0].narrow(1, 1, 1)), sums);
        }

        // As in the marched picture: the mean paint of what a ray sees, times how much of the pixel is covered.
        var both = new Formula(x => cat([x[0], x[0] * x[1]]), smoke, TiledGrid.Pack(paint, tiles, operators));
        return new Formula(
            x =>
            {
                Tensor seen = x[0].narrow(1, 1, 1);
                Tensor cover = shading.SeesThrough ? x[0].narrow(1, 0, 1) : shading.Cover(seen);
                return x[0].narrow(1, 2, x[0].shape[1] - 2) * (cover / (seen + 1e-12f));
            },
            Sums(smoke * shading.Extinction, both));
    }

    public override Tensor Judged(Tensor mask) => film.Faded(mask);

    private Quantity Sums(Quantity extinction, Quantity radiance) =>
        Joined([.. projections.Select(each => new RaySums(extinction, radiance, each))]);

    /// <summary>[views,1 + channels,height,width]: the alpha, and the sums of radiance times transmittance.</summary>
    private sealed class RaySums : Quantity
    {
        private readonly SweptProjection projection;

        public RaySums(Quantity extinction, Quantity radiance, SweptProjection projection)
            : base(extinction, radiance) => this.projection = Hold(projection);

        private protected override Tensor[] InputValues() => Peek(Inputs);

        protected internal override Evaluation Evaluate(Arguments x) =>
            projection.Composite(x[0], x[1], x.Wants(0) || x.Wants(1));
    }
}
