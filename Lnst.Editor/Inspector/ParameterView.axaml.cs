using Avalonia.Controls;

namespace Lnst.Editor.Inspector;

/// <summary>A parameter's label and buttons, over the editor for its type.</summary>
internal sealed partial class ParameterView : UserControl
{
    public ParameterView() => InitializeComponent();
}
