using Avalonia.Controls;

namespace Lnst.Editor.Shell;

/// <summary>The viewer or a wedge, with the timeline below.</summary>
internal sealed partial class ViewerPanel : UserControl
{
    public ViewerPanel() => InitializeComponent();
}
