using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Transfer;

/// <summary>How one frame's particles carry their gain and their displacement to the voxels.</summary>
internal sealed class Carving : Shared
{
    /// <summary>[1,N]: the logarithm of the factor on the density, and on every other amount.</summary>
    public const string GainName = "gain";

    /// <summary>[3,N] xyz, in cells: from where the smoke is to where it is taken from.</summary>
    public const string DisplacementName = "displacement";

    public Carving(Tiles tiles, Particles particles, TensorOperators operators)
    {
        Average Every(int spacing) => new(operators.Lattice(particles.Positions, tiles, spacing), particles);
        (Tiles, Fine, Smooth) = (Hold(tiles), Hold(Every(1)), Hold(Every(2)));
    }

    public Tiles Tiles { get; }

    /// <summary>For the gain.</summary>
    public Average Fine { get; }

    /// <summary>For the displacement, which would tear the smoke if neighbours disagreed.</summary>
    public Average Smooth { get; }

    public static bool IsName(string name) => name is GainName or DisplacementName;

    /// <summary>The weighted mean of the particles round each voxel. It fades to 0 where they end.</summary>
    public sealed class Average : TensorValue
    {
        /// <summary>Where particles have this much of their usual weight, half of their mean shows.</summary>
        private const float Fade = 0.02f;

        private readonly Lattice lattice;
        private readonly Tensor normaliser;

        public Average(Lattice lattice, Particles particles)
        {
            this.lattice = Hold(lattice);
            Tensor weights = lattice.Splat(ones([1, particles.Count], device: particles.Ids.device));
            float usual = MathF.Pow(lattice.Spacing, particles.Source.Space.IsFlat ? 2 : 3);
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
