using Lnst.Nodes.Operators;

namespace Lnst.Nodes;

/// <summary>
/// A grid over a region that is computed on tiles, and is a constant background between them. A reader that works on
/// tiles takes <see cref="Packed"/>, and the whole grid is then never made.
/// </summary>
internal sealed class TiledGrid : Quantity
{
    private readonly Tensor background;
    private readonly TensorOperators operators;

    public TiledGrid(Quantity packed, Tiles tiles, Tensor background, TensorOperators operators)
        : base(packed) => (Tiles, this.background, this.operators) = (tiles, Keep(background), operators);

    public Tiles Tiles { get; }

    /// <summary>For a carving of a coarse volume: the same carving of the volume that it was halved from.</summary>
    public Deferred<Volume>? Finer { get; init => field = Hold(value); }

    /// <summary>[1,tiles,z,y,x].</summary>
    public Quantity Packed => Inputs[0];

    /// <summary>[channels,tiles,z,y,x]: any grid over the tiles' region.</summary>
    public static Quantity Pack(Quantity grid, Tiles tiles, TensorOperators operators) =>
        grid is TiledGrid tiled && tiled.Tiles == tiles ? tiled.Packed : new Packing(grid, tiles, operators);

    protected internal override Evaluation Evaluate(Arguments arguments) =>
        new(operators.Unpack(arguments[0], Tiles, background), gradient => [operators.Pack(gradient, Tiles)]);

    private sealed class Packing : Quantity
    {
        private readonly Tiles tiles;
        private readonly TensorOperators operators;

        public Packing(Quantity grid, Tiles tiles, TensorOperators operators)
            : base(grid) => (this.tiles, this.operators) = (tiles, operators);

        protected internal override Evaluation Evaluate(Arguments arguments) => new(
            operators.Pack(arguments[0], tiles),
            gradient =>
                [operators.Unpack(gradient, tiles, zeros([], device: tiles.Device).expand(arguments[0].shape))]);
    }
}
