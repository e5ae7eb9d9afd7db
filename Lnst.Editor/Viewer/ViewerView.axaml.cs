using Avalonia.Controls;

namespace Lnst.Editor.Viewer;

/// <summary>The picture, the loss curve and the timeline.</summary>
internal sealed partial class ViewerView : UserControl
{
    public ViewerView()
    {
        InitializeComponent();
        Reset.Click += (_, _) => Picture.Fit();
        Aim.Click += (_, _) =>
        {
            if (Picture.SeenView is { } view)
                Picture.Gizmos?.SetCamera(view);
            Picture.Fit();
        };
    }
}
