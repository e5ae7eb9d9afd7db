using System.Numerics;
using Avalonia.Media;
using Avalonia.Media.Immutable;
using Lnst.Editor.Theme;
using Lnst.Nodes.Viewing;
using Vector = Avalonia.Vector;

namespace Lnst.Editor.Viewer;

/// <summary>A gizmo over a picture that covers `area` of a control of some `bounds`.</summary>
internal sealed class GizmoLayer(Gizmo gizmo, Viewport viewport, Rect area, Rect bounds)
{
    private const double Reach = 9;

    private static readonly IPen Faint = new ImmutablePen(0x609CA3B0);
    private static readonly IPen Bright = new ImmutablePen(Palette.Accent, 1.5);
    private static readonly IPen Rim = new ImmutablePen(Palette.Void, 1.5);

    /// <summary>Where the handles truly are, which may be out of sight.</summary>
    public IEnumerable<(Handle Handle, Point At)> Handles =>
        from handle in gizmo.Handles
        let at = Place(handle.Position)
        where at is not null && !IsEndOn(handle, at.Value)
        select (handle, at.Value);

    /// <summary>What should be in sight: the handles, or else the lines.</summary>
    public IEnumerable<Point> Extent => gizmo.Handles.Count > 0
        ? Handles.Select(each => each.At)
        : gizmo.Lines.SelectMany(line => line).Select(Place).OfType<Point>();

    /// <summary>A handle that is out of sight waits at the edge.</summary>
    public Point Shown(Point at) => new(
        Math.Max(Reach, Math.Min(at.X, bounds.Width - Reach)), Math.Max(Reach, Math.Min(at.Y, bounds.Height - Reach)));

    public (Handle Handle, Point At)? HandleAt(Point pointer) => Handles
        .Where(each => Point.Distance(Shown(each.At), pointer) <= Reach)
        .Select(each => ((Handle, Point)?)(each.Handle, Shown(each.At))).FirstOrDefault();

    public Vector2 InPicture(Point at) =>
        new((float)((at.X - area.X) / area.Width), (float)((at.Y - area.Y) / area.Height));

    public void Paint(DrawingContext context)
    {
        Paint(context, viewport.Domain.Concat(viewport.Scene), Faint);
        Paint(context, gizmo.Lines, Bright);
        foreach ((Handle handle, Point at) in Handles.Reverse())
        {
            Point shown = Shown(at);
            IBrush fill = shown == at ? Palette.Text : Palette.Muted;
            if (handle.Axis is null)
                context.DrawEllipse(fill, Rim, shown, 6, 6);
            else
                context.DrawRectangle(fill, Rim, new Rect(shown - new Vector(4.5, 4.5), new Size(9, 9)));
        }
    }

    private void Paint(DrawingContext context, IEnumerable<IReadOnlyList<Vector3>> lines, IPen pen)
    {
        foreach (Point?[] points in lines.Select(line => line.Select(Place).ToArray()))
        {
            for (int end = 1; end < points.Length; end++)
            {
                if (points[end - 1] is { } from && points[end] is { } to)
                    context.DrawLine(pen, from, to);
            }
        }
    }

    // A slider that points at the viewer would leap at the least move.
    private bool IsEndOn(Handle handle, Point at)
    {
        if (handle.Axis is not { } axis)
            return false;
        Vector2 beside = InPicture(at + new Vector(10, 0));
        Vector3 level = viewport.Drag(new Handle(handle.Name, handle.Position, handle.MovedTo), beside);
        float step = Vector3.Distance(level, handle.Position);
        return Place(handle.Position + (Vector3.Normalize(axis) * step)) is not { } to || Point.Distance(at, to) < 2;
    }

    // The eye of the very camera that is looked through has no place, however it is rounded.
    private Point? Place(Vector3 point) =>
        (viewport.View.OrthographicHeight is not null
            || Vector3.Distance(point, viewport.View.Eye) > 0.01f * viewport.Size)
        && viewport.Project(point) is { } at
            ? new Point(area.X + (at.X * area.Width), area.Y + (at.Y * area.Height))
            : null;
}
