using Avalonia.Controls;

namespace Lnst.Editor.Groups;

/// <summary>The way from the graph to the group that has been entered.</summary>
internal sealed partial class Breadcrumb : UserControl
{
    public Breadcrumb() => InitializeComponent();
}
