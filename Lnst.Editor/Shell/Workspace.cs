using Lnst.Editor.Canvas;
using Lnst.Editor.Dialogs;
using Lnst.Editor.Editing;
using Lnst.Editor.Evaluation;
using Lnst.Editor.Files;
using Lnst.Editor.Groups;
using Lnst.Editor.Inspector;
using Lnst.Editor.Running;
using Lnst.Editor.Search;
using Lnst.Editor.Timeline;
using Lnst.Editor.Viewer;
using Lnst.Editor.Wedges;
using Lnst.Nodes;

namespace Lnst.Editor.Shell;

/// <summary>The view models of one window.</summary>
internal sealed class Workspace : IDisposable
{
    public Workspace(EditorOptions options)
    {
        // Each follows the session in the order of its making, so it can rely on those above it being up to date.
        Session = new GraphSession(options.Catalogue);
        Session.Changed += Status.ClearError;
        Engine = new Engine(options.Device, options.Threads, options.Store);
        Graph = new GraphViewModel(Session);
        Settings = new RunSettings(Session);
        Results = new ResultIndex(Session, Settings, Engine.Cache);
        Problems = new ProblemList(Session, Graph);
        var shipped = new ShippedGroups(options.Catalogue, options.Templates);
        Search = new SearchViewModel(Session, Graph, shipped);
        Wiring = new WiringCommands(Session, Graph, Status);
        Items = new ItemCommands(Session, Graph, Desktop, Status);
        Groups = new GroupCommands(Session, Graph, Status, Prompt, Desktop, shipped);
        var fields = new FieldContext(Session, Timeline, Status, Desktop);
        Inspector = new InspectorViewModel(fields, Graph, Settings);
        Viewer = new ViewerViewModel(Session, Graph, Results, Problems, Timeline, Engine, Status);
        Gizmos = new GizmoViewModel(fields, Graph, Problems, Viewer);
        Wedge = new WedgeViewModel(fields, Settings, Engine);
        Runner = new RunViewModel(
            Session,
            new GraphExecutor(Session, Settings, Engine, Timeline, Viewer, Status, NewMonitor),
            new AutoPreview(Session, Results, Viewer, Timeline),
            new FrameFinder(Session, Results, Engine, Viewer.Viewed, Timeline),
            Wedge,
            Problems,
            Status,
            Prompt);
        Autosave = new Autosave(Session, Status, options.StateFolder);
        var recent = new RecentFiles(options.StateFolder);
        Files = new FilesViewModel(
            Session, Settings, Runner, Autosave, recent, options.Templates, Status, Prompt, Desktop);
        Drop = new FileDrop(Session, Graph, Files, Status);

        Wiring.DroppedOnNothing += Search.OpenFor;
        Inspector.Renamed += Viewer.Viewed.FollowRename;
        Session.Opened += () => (Timeline.IsPlaying, Search.IsOpen) = (false, false);
        Session.Open(GraphDocument.Create(), GraphSession.Untitled);
    }

    public Desktop Desktop { get; } = new();

    public StatusLine Status { get; } = new();

    public PromptViewModel Prompt { get; } = new();

    public TimelineViewModel Timeline { get; } = new();

    public GraphSession Session { get; }

    public Engine Engine { get; }

    public GraphViewModel Graph { get; }

    public RunSettings Settings { get; }

    public ResultIndex Results { get; }

    public ProblemList Problems { get; }

    public SearchViewModel Search { get; }

    public WiringCommands Wiring { get; }

    public ItemCommands Items { get; }

    public GroupCommands Groups { get; }

    public InspectorViewModel Inspector { get; }

    public ViewerViewModel Viewer { get; }

    public RunViewModel Runner { get; }

    public GizmoViewModel Gizmos { get; }

    public WedgeViewModel Wedge { get; }

    public Autosave Autosave { get; }

    public FilesViewModel Files { get; }

    public FileDrop Drop { get; }

    /// <summary>Ends when nothing is being checked, computed or drawn.</summary>
    public async Task Settle()
    {
        Task All() => Task.WhenAll(Problems.Checking, Runner.Work, Runner.FrameFinder.Pending, Viewer.Drawing);

        while (All() is { IsCompleted: false } all)
            await all;
    }

    /// <summary>Stops all work, so that no native call is under way when the process ends.</summary>
    public Task Stop()
    {
        (Runner.IsAutomatic, Timeline.IsPlaying) = (false, false);
        Runner.CancelCommand.Execute(null);
        return Settle();
    }

    public void Dispose()
    {
        Runner.Dispose();
        Autosave.Dispose();
        Viewer.Dispose();
        Engine.Dispose();
    }

    private RunMonitor NewMonitor(bool isPreview, Quality quality) =>
        new(Session, Graph, Results, Problems, Engine, Viewer, isPreview, quality);
}
