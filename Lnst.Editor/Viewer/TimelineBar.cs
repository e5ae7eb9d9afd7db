using System.ComponentModel;
using Avalonia.Controls;
using Avalonia.Input;
using Avalonia.Media;
using Lnst.Editor.Shell;

namespace Lnst.Editor.Viewer;

/// <summary>A ruler of frames to scrub, with a mark under each finished one and a diamond at each key.</summary>
internal sealed class TimelineBar : Control
{
    private static readonly Geometry Diamond = Geometry.Parse("M0,-4 L4,0 L0,4 L-4,0 Z");
    private static readonly int[] Strides = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 5000, 20_000, 100_000];

    private TimelineViewModel? timeline;

    private int First => timeline!.Frames[0];

    private double CellWidth => Bounds.Width / (timeline!.Frames[^1] - (double)First + 1);

    public override void Render(DrawingContext context)
    {
        context.DrawRectangle(Palette.Backdrop, null, new Rect(Bounds.Size), 4, 4);
        if (timeline is not { Frames.Count: > 0 })
            return;
        double cell = CellWidth;
        double Middle(int frame) => (frame - (double)First + 0.5) * cell;

        int stride = Strides.FirstOrDefault(stride => stride * cell >= 36, int.MaxValue);
        foreach (int frame in timeline.Frames.Where(frame => frame % stride == 0))
            Number(frame, Palette.Muted).DrawLevel(context, Middle(frame) - 30, 10);
        foreach ((int frame, bool isDraft) in timeline.Finished)
        {
            var mark =
                new Rect(Middle(frame) - (cell / 2), Bounds.Height - 5, Math.Max(1, cell > 5 ? cell - 1 : cell), 4);
            context.FillRectangle(isDraft ? Palette.Amber : Palette.Done, mark);
        }

        double width = 12 + (7 * NodeParameter.Spell(timeline.Frame).Length);
        double head = Math.Clamp(Middle(timeline.Frame), width / 2, Math.Max(width / 2, Bounds.Width - (width / 2)));
        context.FillRectangle(Palette.Accent, new Rect(Middle(timeline.Frame) - 1, 2, 2, Bounds.Height - 2));
        context.DrawRectangle(Palette.Accent, null, new Rect(head - (width / 2), 2, width, 16), 4, 4);
        Number(timeline.Frame, Palette.Void).DrawLevel(context, head - 30, 10);
        foreach (int key in timeline.Keys.Where(key => key >= First && key <= timeline.Frames[^1]))
        {
            using (context.PushTransform(Matrix.CreateTranslation(Middle(key), Bounds.Height - 8)))
                context.DrawGeometry(Palette.Text, null, Diamond);
        }
    }

    protected override void OnDataContextChanged(EventArgs e)
    {
        base.OnDataContextChanged(e);
        timeline?.PropertyChanged -= OnTimelineChanged;
        timeline = DataContext as TimelineViewModel;
        timeline?.PropertyChanged += OnTimelineChanged;
    }

    protected override void OnPointerPressed(PointerPressedEventArgs e) => Scrub(e);

    protected override void OnPointerMoved(PointerEventArgs e) => Scrub(e);

    private static Avalonia.Media.TextFormatting.TextLayout Number(int frame, IBrush ink) =>
        Lettering.Of(NodeParameter.Spell(frame), 11, ink, 60, centred: true);

    private void Scrub(PointerEventArgs e)
    {
        if (e.Properties.IsLeftButtonPressed && e.Pointer.Captured == this && timeline is { Frames.Count: > 0 })
            timeline.Frame = First + (int)Math.Floor(e.GetPosition(this).X / CellWidth);
    }

    private void OnTimelineChanged(object? sender, PropertyChangedEventArgs change) => InvalidateVisual();
}
