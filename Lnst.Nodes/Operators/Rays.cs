namespace Lnst.Nodes.Operators;

/// <summary>
/// Parallel rays through a stack of slices [slice,row,column], as in shear-warp rendering (Lacroute and Levoy 1994).
/// Ray (j, i) meets slice k at row j + Row(k) and column i + Column(k), which is read bilinearly.
/// </summary>
/// <param name="Size">The stack's columns (X), rows (Y) and slices (Z).</param>
/// <param name="Backwards">Whether the last slice is nearest to the camera.</param>
/// <param name="RowShear">Rows moved per slice.</param>
/// <param name="ColumnShear">Columns moved per slice.</param>
/// <param name="Extinction">Optical depth of one slice at density 1.</param>
internal readonly record struct Rays(Int3 Size, bool Backwards, float RowShear, float ColumnShear, float Extinction)
{
    public int Height => Size.Y + Spread(RowShear);

    public int Width => Size.X + Spread(ColumnShear);

    /// <summary>The slice that the rays meet at a step, counted from the camera.</summary>
    public int Slice(int step) => Backwards ? Size.Z - 1 - step : step;

    public float Row(int slice) => Shift(RowShear, slice);

    public float Column(int slice) => Shift(ColumnShear, slice);

    private int Spread(float shear) => (int)MathF.Ceiling(MathF.Abs(shear) * (Size.Z - 1));

    private float Shift(float shear, int slice) => shear * slice - (shear > 0 ? Spread(shear) : 0);
}
