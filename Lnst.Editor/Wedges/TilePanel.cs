using Avalonia.Controls;

namespace Lnst.Editor.Wedges;

/// <summary>Lays tiles out in the grid that shows their pictures largest.</summary>
internal sealed class TilePanel : Panel
{
    private const double LabelHeight = 30;

    protected override Size MeasureOverride(Size availableSize)
    {
        foreach (Control child in Children)
            child.Measure(Cell(availableSize).Size);
        return default;
    }

    protected override Size ArrangeOverride(Size finalSize)
    {
        (int columns, Size cell) = Cell(finalSize);
        foreach ((int index, Control child) in Children.Index())
            child.Arrange(new Rect(new Point(index % columns * cell.Width, index / columns * cell.Height), cell));
        return finalSize;
    }

    private (int Columns, Size Size) Cell(Size room)
    {
        double aspect =
            Children is [{ DataContext: Tile first }, ..] ? (double)first.Picture.Width / first.Picture.Height : 1;
        return Enumerable.Range(1, Math.Max(1, Children.Count))
            .Select(columns => (columns, Size: new Size(
                room.Width / columns, room.Height / Math.Max(1, (Children.Count + columns - 1) / columns))))
            .MaxBy(cell => Math.Min(cell.Size.Width / aspect, cell.Size.Height - LabelHeight));
    }
}
