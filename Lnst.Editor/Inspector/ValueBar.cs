using Avalonia.Controls;
using Avalonia.Data;
using Avalonia.Input;
using Avalonia.Media;
using Lnst.Editor.Theme;

namespace Lnst.Editor.Inspector;

/// <summary>
/// A slider that writes its value only when it is dragged. Avalonia's also writes when its range changes or a value
/// lies outside it, which here would edit the graph by merely showing it.
/// </summary>
internal sealed class ValueBar : Control
{
    public static readonly StyledProperty<double> ValueProperty =
        AvaloniaProperty.Register<ValueBar, double>(nameof(Value), defaultBindingMode: BindingMode.TwoWay);

    public static readonly StyledProperty<double> LeastProperty =
        AvaloniaProperty.Register<ValueBar, double>(nameof(Least));

    public static readonly StyledProperty<double> MostProperty =
        AvaloniaProperty.Register<ValueBar, double>(nameof(Most));

    private const double Knob = 6;

    static ValueBar() => AffectsRender<ValueBar>(ValueProperty, LeastProperty, MostProperty);

    public double Value => GetValue(ValueProperty);

    public double Least => GetValue(LeastProperty);

    public double Most => GetValue(MostProperty);

    private Rect Track => new(Knob, (Bounds.Height / 2) - 2, Math.Max(1, Bounds.Width - (2 * Knob)), 4);

    public override void Render(DrawingContext context)
    {
        double Along(double value) =>
            Track.X + (Track.Width * (Most > Least ? Math.Clamp((value - Least) / (Most - Least), 0, 1) : 0));

        (double at, double zero) = (Along(Value), Along(0));
        context.FillRectangle(Brushes.Transparent, new Rect(Bounds.Size));
        context.DrawRectangle(Palette.Line, null, Track, 2, 2);
        context.DrawRectangle(
            Palette.Accent, null, Track.WithX(Math.Min(at, zero)).WithWidth(Math.Abs(at - zero)), 2, 2);
        context.DrawEllipse(Palette.Text, null, new Point(at, Track.Center.Y), Knob, Knob);
    }

    protected override void OnPointerPressed(PointerPressedEventArgs e) => Slide(e);

    protected override void OnPointerMoved(PointerEventArgs e) => Slide(e);

    private void Slide(PointerEventArgs e)
    {
        double share = Math.Clamp((e.GetPosition(this).X - Track.X) / Track.Width, 0, 1);
        if (e.Properties.IsLeftButtonPressed && e.Pointer.Captured == this)
            SetCurrentValue(ValueProperty, Least + (share * (Most - Least)));
    }
}
