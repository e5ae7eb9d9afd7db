using Avalonia.Media;
using Avalonia.Media.Immutable;

namespace Lnst.Editor.Theme;

/// <summary>The theme's colours, for the styles and for the controls that draw themselves.</summary>
internal static class Palette
{
    public static readonly IImmutableSolidColorBrush Void = Solid(0xFF0E0F12);
    public static readonly IImmutableSolidColorBrush Backdrop = Solid(0xFF17181C);
    public static readonly IImmutableSolidColorBrush GridLine = Solid(0xFF1E2025);
    public static readonly IImmutableSolidColorBrush Panel = Solid(0xFF212329);
    public static readonly IImmutableSolidColorBrush Raised = Solid(0xFF2D3038);
    public static readonly IImmutableSolidColorBrush Line = Solid(0xFF3A3E48);
    public static readonly IImmutableSolidColorBrush Text = Solid(0xFFE6E8EC);
    public static readonly IImmutableSolidColorBrush Muted = Solid(0xFF9CA3B0);
    public static readonly IImmutableSolidColorBrush Accent = Solid(0xFF5B9DF5);
    public static readonly IImmutableSolidColorBrush AccentWash = Solid(0x225B9DF5);
    public static readonly IImmutableSolidColorBrush Done = Solid(0xFF5CC48A);
    public static readonly IImmutableSolidColorBrush Amber = Solid(0xFFE8B654);
    public static readonly IImmutableSolidColorBrush Error = Solid(0xFFF07070);
    public static readonly IImmutableSolidColorBrush Note = Solid(0xFF4A4328);
    public static readonly IImmutableSolidColorBrush FrameWash = Solid(0x12FFFFFF);
    public static readonly IImmutableSolidColorBrush Veil = Solid(0xB00E0F12);
    public static readonly IPen AccentLine = new ImmutablePen(Accent);
    public static readonly IPen Outline = new ImmutablePen(Line);

    private static readonly Dictionary<string, IImmutableSolidColorBrush> Types = new()
    {
        ["Volume"] = Solid(0xFF62B4F0),
        ["Particles"] = Solid(0xFF5FD0A0),
        ["Image"] = Solid(0xFFE8C45C),
        ["Objective"] = Solid(0xFFEE86A8),
        ["Network"] = Solid(0xFFB096F2),
        ["Shot"] = Solid(0xFFD5D9E0),
    };

    private static readonly Dictionary<string, IImmutableSolidColorBrush> Categories = new()
    {
        ["Sources"] = Solid(0xFF33587A),
        ["Resimulation"] = Solid(0xFF2D6352),
        ["Transfer"] = Solid(0xFF2C5F6B),
        ["Rendering"] = Solid(0xFF6E5C2C),
        ["Networks"] = Solid(0xFF554682),
        ["Losses"] = Solid(0xFF763E54),
        ["Optimization"] = Solid(0xFF854E2E),
        ["Temporal"] = Solid(0xFF4C6232),
        ["Groups"] = Solid(0xFF4B4F96),
        ["Export"] = Solid(0xFF4A5060),
    };

    /// <summary>A socket's colour. A type that has none here gets one from its name.</summary>
    public static IImmutableSolidColorBrush OfType(Type? type) =>
        type is null ? Muted : Named(Types, type.Name, 0.55, 0.7);

    public static IImmutableSolidColorBrush OfCategory(string? category) =>
        category is null ? Line : Named(Categories, category, 0.32, 0.33);

    private static IImmutableSolidColorBrush Named(
        Dictionary<string, IImmutableSolidColorBrush> known, string name, double saturation, double lightness)
    {
        if (known.TryGetValue(name, out IImmutableSolidColorBrush? brush))
            return brush;
        int hue = name.Aggregate(0, (sum, letter) => ((sum * 31) + letter) % 360);
        return known[name] = new ImmutableSolidColorBrush(HslColor.ToRgb(hue, saturation, lightness));
    }

    private static ImmutableSolidColorBrush Solid(uint argb) => new(argb);
}
