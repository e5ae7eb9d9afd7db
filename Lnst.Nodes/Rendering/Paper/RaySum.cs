using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Rendering;

/// <summary>[1,1,height,width]: the sum over each ray's steps of density times transmittance.</summary>
internal sealed class RaySum : Quantity
{
    private readonly Projection projection;
    private readonly float extinction;
    private readonly TensorOperators operators;

    public RaySum(Quantity density, Projection projection, float extinction, TensorOperators operators)
        : base(density) => (this.projection, this.extinction, this.operators) =
            (Hold(projection), extinction, operators);

    protected internal override Evaluation Evaluate(Arguments arguments)
    {
        // The march divides its own work.
        int height = projection.Rays.Height;
        return Bands.Of(arguments, height, projection.Resamples ? projection.BandRows(operators) : height, March)
            .Then(arguments.Wants(0), projection.Warp);
    }

    private Evaluation March(Arguments density, Chunk rows) =>
        density.Autograd(x => projection.Slices(x[0], rows)).Then(density.Wants(0), slices =>
        {
            Rays rays = projection.Through(rows);
            rays = rays with { Extinction = rays.Extinction * extinction };
            Tensor image = operators.March(slices[0], rays);
            return new Evaluation(
                image.unsqueeze(0), gradient => [operators.MarchAdjoint(slices[0], rays, image, gradient[0])]);
        });
}
