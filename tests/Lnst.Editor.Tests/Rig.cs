using System.Diagnostics;
using System.Reflection;
using Avalonia.Automation;
using Avalonia.Controls;
using Avalonia.Headless;
using Avalonia.Threading;
using Avalonia.VisualTree;
using Lnst.Editor.Canvas;
using Lnst.Editor.Shell;
using Lnst.Editor.Tests;
using Lnst.Nodes;

[assembly: AvaloniaTestApplication(typeof(Rig))]
[assembly: AvaloniaTestIsolation(AvaloniaTestIsolationLevel.PerAssembly)]
[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace Lnst.Editor.Tests;

/// <summary>The real window on the headless platform, worked through its pointer and its keys.</summary>
internal sealed class Rig : IDisposable
{
    public const RawInputModifiers Ctrl = RawInputModifiers.Control;

    /// <summary>A source, a chain of two and a sink, far enough apart to click between them.</summary>
    public const string Chain = """
        {
          "version": 1,
          "nodes": {
            // Small, so that it is quick.
            "sim": { "type": "smoke-simulation", "position": [0, 0],
                     "parameters": { "resolution": 16, "length": 3, "preroll": 6 } },
            "sample": { "type": "sample-particles", "inputs": { "volume": "sim" }, "position": [240, 0] },
            "render": { "type": "render", "inputs": { "volume": "sim" }, "position": [480, 160] },
            "out": { "type": "export-preview", "inputs": { "image": "render" }, "position": [720, 160] }
          }
        }

        """;

    public Rig(string? graph = null, string? stateFolder = null, NodeCatalogue? catalogue = null)
    {
        Space = new Workspace(new EditorOptions(catalogue ?? BuiltIn.Catalogue)
        {
            Templates = Templates,
            StateFolder = stateFolder ?? Folder["state"],
            Device = "cpu",
            Threads = 1,
            Store = new DiskCache(Folder["cache"], DiskCache.Unlimited) { States = BuiltInStates.Formats },
        });
        Window = new MainWindow(Space) { Width = 1366, Height = 768 };
        Space.Desktop.Pick = (_, _) => Task.FromResult(Picked);
        Space.Runner.IsAutomatic = false;
        if (graph is not null)
        {
            File.WriteAllText(Folder["graph.lnst"], graph);
            Space.Files.Show(GraphDocument.Load(Folder["graph.lnst"]));
        }

        StopTheClocks();
        Window.Show();
        Dispatcher.UIThread.RunJobs();
    }

    public static string[] Templates => Directory.GetFiles(Repository.File("graphs"), "*.lnst");

    public ScratchFolder Folder { get; } = new();

    public Workspace Space { get; }

    public MainWindow Window { get; }

    /// <summary>What the next file dialog answers.</summary>
    public string? Picked { get; set; }

    public NodeEditor Editor => Window.Editor;

    public GraphDocument Document => Space.Session.Document;

    public string[] Selected => [.. Space.Graph.SelectedItems.Select(item => item.Id).Order()];

    public static AppBuilder BuildAvaloniaApp() => EditorHost.Configure()
        .UseSkia().UseHarfBuzz().UseHeadless(new AvaloniaHeadlessPlatformOptions { UseHeadlessDrawing = false });

    /// <summary>A point of the graph, in the window.</summary>
    public Point At(Point inGraph) => Editor.TranslatePoint(Editor.ToScreen(inGraph), Window)!.Value;

    public Point At(double x, double y) => At(new Point(x, y));

    public NodeItem Node(string id) => Space.Graph.Find(id)!;

    public Point Body(string id) => At(Node(id).Location + new Vector(75, 14));

    public Point Socket(string id, string? port = null) => At(Node(id).Connectors.Single(c => c.Port == port).Anchor);

    public string? Feed(string id, string port) => Document.Find(id)!.Inputs.GetValueOrDefault(port);

    public string? Value(string id, string name) =>
        Document.Find(id)!.Parameters.TryGetValue(name, out var value) ? value.ToString() : null;

    public void Click(Point at, RawInputModifiers keys = default, int times = 1)
    {
        for (int click = 0; click < times; click++)
        {
            Window.MouseDown(at, MouseButton.Left, keys);
            Window.MouseUp(at, MouseButton.Left, keys);
        }
    }

    public void Click(Control control)
    {
        control.BringIntoView();
        Window.UpdateLayout();
        Click(Centre(control));
    }

    public Point Centre(Control control) =>
        control.TranslatePoint(new Rect(control.Bounds.Size).Center, Window)!.Value;

    public void Drag(
        Point from,
        Point to,
        MouseButton button = MouseButton.Left,
        RawInputModifiers keys = default,
        Action? held = null)
    {
        RawInputModifiers down = keys | (button == MouseButton.Left ? RawInputModifiers.LeftMouseButton : default);
        Window.MouseDown(from, button, keys);
        Window.MouseMove((from + to) / 2, down);
        Window.MouseMove(to, down);
        held?.Invoke();
        Window.MouseUp(to, button, keys);
    }

    public void Press(PhysicalKey key, RawInputModifiers keys = default)
    {
        Window.KeyPressQwerty(key, keys);
        Window.KeyReleaseQwerty(key, keys);
    }

    /// <summary>Types over what the focused box holds, and presses Enter.</summary>
    public void Enter(string text)
    {
        Press(PhysicalKey.A, Ctrl);
        Window.KeyTextInput(text);
        Press(PhysicalKey.Enter);
    }

    /// <summary>Types into the inspector's field of that label.</summary>
    public void Fill(string label, string text)
    {
        Click(Find<TextBox>(label));
        Enter(text);
    }

    /// <summary>Searches for a node at a point, and gives the new node's id.</summary>
    public string Add(string query, Point at)
    {
        Click(at);
        Window.MouseMove(at);
        Press(PhysicalKey.Tab);
        Enter(query);
        return Selected.Single();
    }

    /// <summary>The first visible control of that name or text, in the inspector's row of that label if any.</summary>
    public T Find<T>(string? name = null, string? row = null)
        where T : Control
    {
        Window.UpdateLayout();
        return Window.GetVisualDescendants().OfType<T>().First(control => control.IsEffectivelyVisible
            && (row is null || (control.DataContext as Inspector.Field)?.Label == row)
            && (name is null
                || AutomationProperties.GetName(control) == name
                || Equals((control as ContentControl)?.Content, name)));
    }

    /// <summary>Only a deadlock lasts this long. It turns a hang into a failure, and measures nothing.</summary>
    public Task Settle() => Space.Settle().WaitAsync(TimeSpan.FromMinutes(5));

    /// <summary>Waits for what a timer or another thread brings about.</summary>
    public static async Task Until(Func<bool> isSo)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        while (!isSo())
            await Task.Delay(10, patience.Token);
    }

    /// <summary>Clicks Run, and answers the question about earlier results.</summary>
    public async Task RunOver(string answer)
    {
        Click(Find<Button>("Run"));
        await Until(() => Space.Prompt.IsOpen || !Space.Runner.IsBusy);
        Window.UpdateLayout();
        Click(Window.GetVisualDescendants().OfType<Button>().Single(button => Equals(button.DataContext, answer)));
        await Settle();
    }

    public async Task Preview(RawInputModifiers keys = default)
    {
        await Settle();
        Press(PhysicalKey.F5, keys);
        await Settle();
    }

    public void Dispose()
    {
        Window.Hide();
        Task stopped = Space.Stop();
        var frame = new DispatcherFrame();
        stopped.ContinueWith(_ => frame.Continue = false, TaskScheduler.Default);
        Dispatcher.UIThread.PushFrame(frame);
        Space.Dispose();
        Folder.Dispose();
    }

    /// <summary>
    /// Were time to pass between two gestures, a tooltip would open over the next target, and a double click would
    /// become two clicks. The headless window has no public way to set its events' times.
    /// </summary>
    private void StopTheClocks()
    {
        ToolTip.SetServiceEnabled(Window, false);
        object platform = Window.PlatformImpl!;
        platform.GetType().GetFields(BindingFlags.Instance | BindingFlags.NonPublic)
            .Select(field => field.GetValue(platform)).OfType<Stopwatch>().Single().Stop();
    }
}
