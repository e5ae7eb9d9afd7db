using Avalonia.Controls;

namespace Lnst.Editor.Shell;

/// <summary>The menus, and Preview and Run.</summary>
internal sealed partial class MenuBar : UserControl
{
    public MenuBar() => InitializeComponent();
}
