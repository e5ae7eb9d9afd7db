using Lnst.Nodes.Operators;

namespace Lnst.Nodes;

/// <summary>
/// A [z,y,x] grid that is computed on tiles, and is a constant background between them. A reader that works on tiles
/// takes <see cref="Packed"/>, and the dense grid is then never made.
/// </summary>
internal sealed class TiledGrid : Quantity
{
    private readonly Tensor background;
    private readonly TensorOperators operators;

    public TiledGrid(Quantity packed, Tiles tiles, Tensor background, TensorOperators operators)
        : base(packed) => (Tiles, this.background, this.operators) = (Hold(tiles), Keep(background), operators);

    public Tiles Tiles { get; }

    /// <summary>[1,tiles,z,y,x].</summary>
    public Quantity Packed => Inputs[0];

    /// <summary>[channels,tiles,z,y,x]: any [z,y,x] or [channels,z,y,x] grid over the tiles' box.</summary>
    public static Quantity Pack(Quantity grid, Tiles tiles, TensorOperators operators) =>
        grid is TiledGrid tiled && tiled.Tiles == tiles ? tiled.Packed : new Packing(grid, tiles, operators);

    protected internal override Evaluation Evaluate(Arguments arguments) =>
        new(operators.Unpack(arguments[0], Tiles, background), gradient => [operators.Pack(gradient, Tiles)]);

    private sealed class Packing : Quantity
    {
        private readonly Tiles tiles;
        private readonly TensorOperators operators;

        public Packing(Quantity grid, Tiles tiles, TensorOperators operators)
            : base(grid) => (this.tiles, this.operators) = (Hold(tiles), operators);

        protected internal override Evaluation Evaluate(Arguments arguments) => new(
            operators.Pack(arguments[0], tiles),
            gradient => [operators.Unpack(gradient, tiles, zeros_like(arguments[0]))]);
    }
}
