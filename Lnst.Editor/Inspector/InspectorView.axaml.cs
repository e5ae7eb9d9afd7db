using Avalonia.Controls;

namespace Lnst.Editor.Inspector;

/// <summary>A template for each kind of field.</summary>
internal sealed partial class InspectorView : UserControl
{
    public InspectorView()
    {
        InitializeComponent();
        Rows.PropertyChanged += (_, change) =>
        {
            if (change.Property == ItemsControl.ItemsSourceProperty)
                Scroller.Offset = default;
        };
    }
}
