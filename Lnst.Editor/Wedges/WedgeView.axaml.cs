using System.Windows.Input;
using Avalonia.Controls;

namespace Lnst.Editor.Wedges;

/// <summary>A wedge's values and its tiles, in the viewer's place.</summary>
internal sealed partial class WedgeView : UserControl
{
    public static readonly StyledProperty<ICommand?> MakeCommandProperty =
        AvaloniaProperty.Register<WedgeView, ICommand?>(nameof(MakeCommand));

    public WedgeView() => InitializeComponent();

    /// <summary>Starts the job that makes the tiles.</summary>
    public ICommand? MakeCommand
    {
        get => GetValue(MakeCommandProperty);
        set => SetValue(MakeCommandProperty, value);
    }
}
