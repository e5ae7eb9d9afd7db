using Lnst.Nodes.Operators;

namespace Lnst.Nodes;

/// <summary>How one frame's particles carry their gain and their displacement to the voxels.</summary>
internal sealed class Carving : TensorValue
{
    /// <summary>[1,N]: the logarithm of the factor on the density, and on every other amount.</summary>
    public const string GainName = "gain";

    /// <summary>[3,N] xyz, in voxels: from where the smoke is to where it is taken from.</summary>
    public const string DisplacementName = "displacement";

    private readonly Tensor positions;

    /// <param name="smoke">What is carved.</param>
    /// <param name="positions">[3,N] xyz, in its voxels.</param>
    /// <param name="operators">What computes.</param>
    /// <param name="zoom">How many of its voxels span one of those that the particles were sampled in.</param>
    public Carving(Volume smoke, Tensor positions, TensorOperators operators, int zoom = 1)
    {
        (Smoke, this.positions, Zoom) = (Hold(smoke), Keep(positions), zoom);
        Tiles = Tiles.Round(smoke.Stored.Presence(smoke.Space), smoke.Region, smoke.Space, Tiles.Margin * zoom);
        Average Every(int spacing) => new(
            operators.Lattice(positions, Tiles, spacing * zoom), positions,
                MathF.Pow(spacing, smoke.Space.IsFlat ? 2 : 3));
        (Fine, Smooth) = (Hold(Every(1)), Hold(Every(2)));
    }

    public Volume Smoke { get; }

    public int Zoom { get; }

    public Tiles Tiles { get; }

    /// <summary>For the gain.</summary>
    public Average Fine { get; }

    /// <summary>For the displacement, which would tear the smoke if neighbours disagreed.</summary>
    public Average Smooth { get; }

    public static bool IsName(string name) => name is GainName or DisplacementName;

    /// <summary>
    /// The same for the volume that the smoke was halved from. Nodes lie at the centres of voxels, so the particles
    /// move by half a fine one, and then reach the nodes with the weights that they were optimised with.
    /// </summary>
    public Carving Finer(TensorOperators operators)
    {
        Tensor ratio = Coarse.Ratio(Smoke.Space).Column(positions.device);
        return new Carving(Smoke.Full!, (positions - 0.5f).mul_(ratio).add_(0.5f), operators, 2 * Zoom);
    }

    /// <summary>The weighted mean of the particles round each voxel. It fades to 0 where they end.</summary>
    public sealed class Average : TensorValue
    {
        /// <summary>Where particles have this much of their usual weight, half of their mean shows.</summary>
        private const float Fade = 0.02f;

        private readonly Lattice lattice;
        private readonly Tensor normaliser;

        /// <summary>`usual` is the weight that a node has within the smoke.</summary>
        public Average(Lattice lattice, Tensor positions, float usual)
        {
            this.lattice = Hold(lattice);
            Tensor weights = lattice.Splat(ones_like(positions.narrow(0, 0, 1)));
            normaliser = Keep(weights.add_(Fade * usual).reciprocal_());
        }

        /// <summary>[rows,tiles,z,y,x], from [rows,N] values times a share.</summary>
        public Quantity Of(Quantity values, Tensor share) => new Mean(this, values, Quantity.Of(share));

        private sealed class Mean : Quantity
        {
            private readonly Average average;

            public Mean(Average average, Quantity values, Quantity share)
                : base(values, share) => this.average = Hold(average);

            protected internal override Evaluation Evaluate(Arguments x) => new(
                average.lattice.Splat(x[0] * x[1], average.normaliser),
                gradient => [average.lattice.Gather(gradient, average.normaliser).mul_(x[1]), null]);
        }
    }
}
