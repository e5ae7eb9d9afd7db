using Lnst.Editor.Canvas;
using Lnst.Editor.Editing;
using Lnst.Editor.Files;
using Lnst.Editor.Groups;
using Lnst.Editor.Inspector;
using Lnst.Editor.Running;
using Lnst.Editor.Search;
using Lnst.Editor.Viewer;
using Lnst.Editor.Wedges;

namespace Lnst.Editor.Shell;

/// <summary>The view models of one window.</summary>
internal sealed class Workspace : IDisposable
{
    public Workspace(EditorOptions options)
    {
        // Each follows the session in the order of its making, so it can rely on those above it being up to date.
        Session = new GraphSession(options.Catalogue);
        Session.Changed += Status.Withdraw;
        Engine = new Engine(options.Device, options.Threads, options.Store);
        Graph = new GraphViewModel(Session);
        Settings = new RunSettings(Session);
        Results = new ResultIndex(Session, Settings, Engine.Cache);
        Problems = new ProblemList(Session, Graph);
        var shipped = new ShippedGroups(options);
        Search = new SearchViewModel(Session, Graph, shipped);
        Wiring = new WiringCommands(Session, Graph, Search, Status);
        Items = new ItemCommands(Session, Graph, Desktop, Status);
        Groups = new GroupCommands(this, shipped);
        Inspector = new InspectorViewModel(this);
        Viewer = new ViewerViewModel(this);
        Runner = new RunViewModel(this);
        Gizmos = new GizmoViewModel(this);
        Wedge = new WedgeViewModel(this);
        Autosave = new Autosave(Session, Status, options.StateFolder);
        Files = new FilesViewModel(this, options);
        Drop = new FileDrop(this);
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
        Task All() => Task.WhenAll(Problems.Checking, Runner.Work, Runner.Survey.Pending, Viewer.Drawing);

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
}
