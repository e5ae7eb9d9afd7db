using System.ComponentModel;
using Avalonia.Controls;
using Avalonia.Media;
using Avalonia.Platform;
using Avalonia.Threading;
using ScottPlot;
using ScottPlot.Avalonia;
using SkiaSharp;
using Palette = Lnst.Editor.Theme.Palette;

namespace Lnst.Editor.Viewer;

/// <summary>The loss against the step, a line for each optimiser.</summary>
internal sealed class LossPlot : Decorator
{
    private static readonly IImmutableSolidColorBrush[] Inks = [Palette.Accent, Palette.Amber, Palette.Done];

    private LossHistory? history;
    private bool isPosted;

    static LossPlot() => Fonts.FontResolvers.Insert(0, new BundledFont());

    protected override void OnDataContextChanged(EventArgs e)
    {
        base.OnDataContextChanged(e);
        history?.PropertyChanged -= OnHistoryChanged;
        history = DataContext as LossHistory;
        history?.PropertyChanged += OnHistoryChanged;
    }

    private static ScottPlot.Color Of(ISolidColorBrush brush) => ScottPlot.Color.FromARGB(brush.Color.ToUInt32());

    private static AvaPlot CreatePlot()
    {
        var view = new AvaPlot { IsHitTestVisible = false, Focusable = false };
        Plot plot = view.Plot;
        plot.FigureBackground.Color = plot.DataBackground.Color = Of(Palette.Backdrop);
        plot.Grid.MajorLineColor = Of(Palette.Panel);
        plot.Axes.Color(Of(Palette.Muted));
        plot.Axes.FrameColor(ScottPlot.Colors.Transparent);
        plot.Axes.Bottom.TickGenerator = new ScottPlot.TickGenerators.NumericAutomatic { IntegerTicksOnly = true };
        plot.Layout.Fixed(new PixelPadding(48, 16, 26, 10));
        foreach (IAxis axis in plot.Axes.GetAxes())
        {
            axis.TickLabelStyle.FontSize = 11;
            axis.MajorTickStyle.Color = axis.MinorTickStyle.Color = ScottPlot.Colors.Transparent;
        }

        return view;
    }

    private void OnHistoryChanged(object? sender, PropertyChangedEventArgs change)
    {
        if (!isPosted)
            Dispatcher.UIThread.Post(Redraw, DispatcherPriority.Background);
        isPosted = true;
    }

    private void Redraw()
    {
        isPosted = false;
        // Made only now, so that opening the editor does not wait for ScottPlot.
        var view = (AvaPlot)(Child ??= CreatePlot());
        lock (view.Plot.Sync)
        {
            view.Plot.Clear();
            foreach ((int index, List<double> curve) in history!.Curves.Values.Index())
            {
                var line = view.Plot.Add.Signal(curve.ToArray(), color: Of(Inks[index % Inks.Length]));
                (line.Data.XOffset, line.LineWidth, line.MaximumMarkerSize) = (1, 2, 0);
            }

            view.Plot.Axes.AutoScale();
        }

        view.Refresh();
    }

    /// <summary>Answers every request with the editor's font, as the system may have none.</summary>
    private sealed class BundledFont : IFontResolver
    {
        private readonly SKTypeface inter = SKTypeface.FromStream(
            AssetLoader.Open(new Uri("avares://Avalonia.Fonts.Inter/Assets/Inter-Regular.ttf")));

        public SKTypeface CreateTypeface(string fontName, bool bold, bool italic) => inter;

        public SKTypeface CreateTypeface(
            string fontName, ScottPlot.FontWeight weight, FontSlant slant, FontSpacing width) => inter;
    }
}
