using Lnst.Editor.Editing;
using Lnst.Nodes;

namespace Lnst.Editor.Running;

/// <summary>The options of <c>lnst run</c> that are not part of a graph.</summary>
internal sealed partial class RunSettings : ObservableObject
{
    private readonly GraphSession session;

    public RunSettings(GraphSession session)
    {
        this.session = session;
        session.Opened += () => (Frames, Output) = (null, "");
    }

    /// <summary>Null is all.</summary>
    [ObservableProperty]
    public partial FrameSelection? Frames { get; set; }

    [ObservableProperty]
    public partial int Seed { get; set; }

    [ObservableProperty]
    public partial Quality Quality { get; set; } = Quality.Default;

    /// <summary>As typed: relative to the graph, and empty for the usual place.</summary>
    [ObservableProperty]
    public partial string Output { get; set; } = "";

    public string UsualOutput => $"out/{session.Name}";

    public string OutputFolder => Output is ['~', '/', .. var belowHome]
        ? Path.Join(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), belowHome)
        : Path.GetFullPath(Output.Length > 0 ? Output : UsualOutput, session.Document.Folder);
}
