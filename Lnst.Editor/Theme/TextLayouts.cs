using Avalonia.Media;
using Avalonia.Media.TextFormatting;

namespace Lnst.Editor.Theme;

/// <summary>
/// Shaped text for the controls that draw themselves. Shaping costs more than drawing, so it is kept.
/// </summary>
internal static class TextLayouts
{
    /// <summary>Bundled, so that the editor looks the same everywhere and needs no fontconfig.</summary>
    public const string Family = "fonts:Inter#Inter";

    private const int MostKept = 4096;

    private static readonly Dictionary<(string, double, IBrush, double, int, bool, bool), TextLayout> Kept = [];

    /// <summary>Text that wraps at a width, and ends in an ellipsis after so many lines.</summary>
    public static TextLayout Of(
        string text,
        double size,
        IBrush brush,
        double width = double.PositiveInfinity,
        int lines = 1,
        bool bold = false,
        bool centred = false)
    {
        var key = (text, size, brush, width, lines, bold, centred);
        if (Kept.TryGetValue(key, out TextLayout? known))
            return known;
        if (Kept.Count == MostKept)
            Kept.Clear();
        return Kept[key] = new TextLayout(
            text,
            new Typeface(Family, weight: bold ? FontWeight.SemiBold : FontWeight.Normal),
            size,
            brush,
            centred ? TextAlignment.Center : TextAlignment.Left,
            lines == 1 ? TextWrapping.NoWrap : TextWrapping.Wrap,
            TextTrimming.CharacterEllipsis,
            maxWidth: width,
            maxLines: lines);
    }

    /// <summary>Draws with the middle of the text's height at the point.</summary>
    public static void DrawCentredOnY(this TextLayout text, DrawingContext context, double x, double y) =>
        text.Draw(context, new Point(x, y - (text.Height / 2)));
}
