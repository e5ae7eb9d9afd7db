using Avalonia.Controls;

namespace Lnst.Editor.Viewer;

/// <summary>The picture, its buttons and the loss curve.</summary>
internal sealed partial class ViewerView : UserControl
{
    public static readonly StyledProperty<GizmoViewModel?> GizmosProperty =
        PictureView.GizmosProperty.AddOwner<ViewerView>();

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

    public GizmoViewModel? Gizmos
    {
        get => GetValue(GizmosProperty);
        set => SetValue(GizmosProperty, value);
    }
}
