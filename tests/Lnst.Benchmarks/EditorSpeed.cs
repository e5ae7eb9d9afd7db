using System.Diagnostics;
using Avalonia;
using Avalonia.Headless;
using Avalonia.Input;
using Avalonia.Media;
using Avalonia.Media.Imaging;
using Avalonia.Threading;
using Lnst.Editor;
using Lnst.Editor.Canvas;
using Lnst.Editor.Editing;
using Lnst.Editor.Layout;
using Lnst.Editor.Shell;
using Lnst.Nodes.Rendering;

namespace Lnst.Benchmarks;

/// <summary>Times the real window at 1366x768, with the canvas drawn by Skia on the CPU.</summary>
internal static class EditorSpeed
{
    private const int NodeCount = 300;

    public static void Run(string graphFile, string[] settings)
    {
        EditorHost.Configure().UseSkia().UseHarfBuzz()
            .UseHeadless(new AvaloniaHeadlessPlatformOptions { UseHeadlessDrawing = false })
            .SetupWithoutStarting();
        DirectoryInfo state = Directory.CreateTempSubdirectory("lnst-bench-");
        using (var space = new Workspace(new EditorOptions(BuiltIn.Catalogue) { StateFolder = state.FullName }))
        {
            var window = new MainWindow(space) { Width = 1366, Height = 768 };
            window.Show();
            GraphDocument graph = GraphDocument.Load(graphFile).WithSettings(BuiltIn.Catalogue, settings);
            space.Runner.IsAutomatic = false;
            DragNodes(space, window, graph);
            PreviewFirst(space, graph);
            ChangeStyle(space, "scale", trial => $"scale={NodeParameter.Spell((75 + (6 * trial)) / 100.0)}");
            ChangeStyle(space, "picture", trial => $"style={WriteStyle(state.FullName, trial)}");
        }

        state.Delete(recursive: true);
    }

    private static void PreviewFirst(Workspace space, GraphDocument graph)
    {
        space.Session.Open(graph, "benchmark");
        Wait(space.Settle());
        var clock = Stopwatch.StartNew();
        space.Runner.PreviewCommand.Execute(null);
        space.Runner.IsAutomatic = true;
        Wait(space.Settle());
        Console.WriteLine($"first preview, with the simulation: {clock.Elapsed.TotalSeconds:0.00} s");
    }

    // From the edit, through the pause before an automatic preview, to the first live picture and to the last.
    private static void ChangeStyle(Workspace space, string what, Func<int, string> settingOf)
    {
        var clock = new Stopwatch();
        var shown = new TaskCompletionSource();
        void Watch(object? sender, System.ComponentModel.PropertyChangedEventArgs change)
        {
            if (change.PropertyName == nameof(space.Viewer.Badge)
                && space.Viewer.Badge.StartsWith("Live", StringComparison.Ordinal))
            {
                shown.TrySetResult();
            }
        }

        space.Viewer.PropertyChanged += Watch;
        double SecondsTo(Task task)
        {
            Wait(task);
            return clock.Elapsed.TotalSeconds;
        }

        var (firsts, lasts, stops) = (new List<double>(), new List<double>(), new List<double>());
        for (int trial = 0; trial < 8; trial++)
        {
            shown = new TaskCompletionSource();
            string setting = settingOf(trial);
            clock.Restart();
            space.Session.Apply(what, document => document.WithSettings(BuiltIn.Catalogue, [setting]));
            firsts.Add(SecondsTo(shown.Task));
            if (trial % 2 == 1)
            {
                clock.Restart();
                space.Runner.CancelCommand.Execute(null);
                stops.Add(SecondsTo(space.Runner.Work));
            }
            else
            {
                lasts.Add(SecondsTo(space.Settle()));
            }

            Wait(space.Settle());
        }

        space.Viewer.PropertyChanged -= Watch;
        bool isLit = space.Problems.Planned.Any(
            node => node.Type.Output == typeof(Shading) && space.Viewer.Viewed.SetupNodes.Ids.Contains(node.Id));
        Report($"changed the style's {what}, first live {(isLit ? "lit " : "")}picture", firsts, "s");
        Report($"changed the style's {what}, finished draft", lasts, "s");
        Report("cancel while optimising", stops, "s");
    }

    // Rings, of another width each time so that nothing is cached, in a picture as large as a user's might be.
    private static string WriteStyle(string folder, int trial)
    {
        const int Side = 1024;
        float[] rgba = new float[4 * Side * Side];
        for (int at = 0; at < Side * Side; at++)
        {
            float grey = (1 + MathF.Sin(float.Hypot((at % 256) - 128, (at / Side % 256) - 128) / (6 + trial))) / 2;
            (rgba[4 * at], rgba[(4 * at) + 1], rgba[(4 * at) + 2], rgba[(4 * at) + 3]) = (grey, grey, grey, 1);
        }

        string path = Path.Combine(folder, $"rings{trial}.png");
        new Lnst.Formats.Picture(Side, Side, rgba).WritePng(path);
        return path;
    }

    private static void DragNodes(Workspace space, MainWindow window, GraphDocument part)
    {
        part = part.WithPositions(AutoLayout.Of(part, BuiltIn.Catalogue));
        GraphDocument graph = GraphDocument.Create();
        for (int copy = 0; graph.Nodes.Count < NodeCount; copy++)
            graph = GraphClipboard.Paste(graph, part, new Vector(copy % 3 * 3200, copy / 3 * 650), keepFeeds: false);
        space.Session.Open(graph.WithoutNodes([.. graph.Nodes.Skip(NodeCount).Select(node => node.Id)]), "benchmark");
        Wait(space.Settle());

        NodeEditor editor = window.Editor;

        // Two presses on a group would enter it.
        string plain = graph.Nodes.Skip(NodeCount / 3).First(node => node.Type != GroupFormat.Group).Id;
        NodeItem grabbed = space.Graph.Nodes.First(node => node.Id == plain);
        foreach (bool all in new[] { false, true })
        {
            foreach (double zoom in new[] { 0, NodePainter.TitleZoom, NodePainter.DetailZoom, 1 })
            {
                editor.FitToScreen();
                if (zoom > 0)
                {
                    editor.ViewportZoom = zoom;
                    editor.CentreOn(grabbed.Bounds.Center);
                }

                space.Graph.Select(all ? space.Graph.Nodes : [grabbed]);
                int seen = space.Graph.Nodes.Count(node => node.Bounds.Intersects(editor.Viewport));
                string what = $"drag {(all ? "all" : "one")} at zoom {editor.ViewportZoom:0.00}, {seen} in sight";
                Report(what, Drag(window, editor.ToScreen(grabbed.Bounds.Center)), "ms");
                Wait(space.Settle());
            }
        }
    }

    // Drawn into one bitmap, since the headless platform allocates and converts a new one for every frame, which
    // alone costs more than a frame may.
    private static List<double> Drag(MainWindow window, Point onCanvas)
    {
        const int Warming = 30;
        NodeEditor editor = window.Editor;
        using var surface = new RenderTargetBitmap(PixelSize.FromSize(editor.Bounds.Size, 1));
        using var mouse = new Pointer(0, PointerType.Mouse, isPrimary: true);
        var held = new PointerPointProperties(RawInputModifiers.LeftMouseButton, PointerUpdateKind.Other);
        Point start = editor.TranslatePoint(onCanvas, window)!.Value;
        var times = new List<double>();
        window.MouseDown(start, MouseButton.Left);
        Point home = editor.SelectedItems[0].Location;
        for (int move = 0; move < Warming + 100; move++)
        {
            long began = Stopwatch.GetTimestamp();
            Point at = start + (60 * new Vector(Math.Cos(move / 3.0), Math.Sin(move / 3.0)));
            editor.RaiseEvent(
                new PointerEventArgs(InputElement.PointerMovedEvent, editor, mouse, window, at, 0, held, default));
            window.UpdateLayout();
            using (DrawingContext context = surface.CreateDrawingContext())
                editor.Render(context);
            times.Add(Stopwatch.GetElapsedTime(began).TotalMilliseconds);
        }

        if (editor.SelectedItems[0].Location == home)
            throw new InvalidOperationException("The drag moved nothing.");
        window.KeyPressQwerty(PhysicalKey.Escape, RawInputModifiers.None);
        window.MouseUp(start, MouseButton.Left);
        return times[Warming..];
    }

    private static void Report(string what, List<double> times, string unit)
    {
        times.Sort();
        Console.WriteLine(
            $"{what}: median {times[times.Count / 2]:0.00} {unit}, 95% {times[times.Count * 95 / 100]:0.00} {unit}");
    }

    private static void Wait(Task task)
    {
        var frame = new DispatcherFrame();
        task.ContinueWith(_ => frame.Continue = false, TaskScheduler.Default);
        Dispatcher.UIThread.PushFrame(frame);
        task.GetAwaiter().GetResult();
    }
}
