using Avalonia.Controls;

namespace Lnst.Editor.Timeline;

/// <summary>The playback buttons and the ruler of frames.</summary>
internal sealed partial class TimelineView : UserControl
{
    public TimelineView() => InitializeComponent();
}
