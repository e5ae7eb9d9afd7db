using Avalonia.Controls;

namespace Lnst.Editor.Wedges;

/// <summary>A wedge's values and its tiles, in the viewer's place.</summary>
internal sealed partial class WedgeView : UserControl
{
    public WedgeView() => InitializeComponent();
}
