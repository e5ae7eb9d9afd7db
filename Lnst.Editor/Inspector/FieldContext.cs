using Lnst.Editor.Dialogs;
using Lnst.Editor.Editing;
using Lnst.Editor.Timeline;

namespace Lnst.Editor.Inspector;

/// <summary>What the parameter fields of one window share.</summary>
internal sealed class FieldContext(GraphSession session, TimelineViewModel timeline, StatusLine status, Desktop desktop)
{
    /// <summary>The user wants to wedge this parameter.</summary>
    public event Action<ParameterField>? WedgeRequested;

    public GraphSession Session { get; } = session;

    /// <summary>Gives the frame at which values are read and keyframes are set.</summary>
    public TimelineViewModel Timeline { get; } = timeline;

    public StatusLine Status { get; } = status;

    public Desktop Desktop { get; } = desktop;

    /// <summary>Whether a node's fields write their help out, and not only as a tooltip.</summary>
    public bool ShowsHelp { get; set; }

    public void RequestWedge(ParameterField field) => WedgeRequested?.Invoke(field);
}
