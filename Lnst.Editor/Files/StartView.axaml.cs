using Avalonia.Controls;

namespace Lnst.Editor.Files;

/// <summary>The templates and the recent files.</summary>
internal sealed partial class StartView : UserControl
{
    public StartView() => InitializeComponent();
}
