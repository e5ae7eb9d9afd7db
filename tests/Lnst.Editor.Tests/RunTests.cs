using System.Diagnostics;
using Avalonia.Controls;
using Lnst.Editor.Evaluation;
using Lnst.Editor.Timeline;
using Lnst.Editor.Viewer;
using Lnst.Nodes;

namespace Lnst.Editor.Tests;

public class RunTests
{
    [AvaloniaFact]
    public async Task A_preview_is_live_and_after_an_edit_computes_only_what_is_below_it()
    {
        using var rig = new Rig(TinySmoke.Document.ToText());
        var badges = new List<string>();
        rig.Space.Viewer.PropertyChanged += (_, _) => badges.Add(rig.Space.Viewer.Badge);
        rig.Press(PhysicalKey.F5);
        await rig.Settle();
        Assert.StartsWith("Previewed frame 1", rig.Space.Status.Text);
        Assert.Contains(badges, badge => badge.StartsWith("Live", StringComparison.Ordinal));
        Assert.NotEmpty(rig.Space.Viewer.Loss.Curves["optimize"]);
        Assert.Equal(("result", "Draft"), (rig.Space.Viewer.Subject, rig.Space.Viewer.Badge));
        Assert.False(Directory.Exists(rig.Folder["out"]));
        byte[] first = rig.Space.Viewer.DrawnImage!.After.Pixels;

        rig.Fill("Scale", "2");
        await rig.Settle();
        Assert.Equal("Out of date", rig.Space.Viewer.Badge);
        rig.Press(PhysicalKey.F5);
        await rig.Settle();
        Assert.Equal(("cached", "cached"), (rig.Node("simulation").Timing, rig.Node("render").Timing));
        Assert.EndsWith("s", rig.Node("optimize").Timing);
        Assert.NotEqual(first, rig.Space.Viewer.DrawnImage.After.Pixels);

        rig.Space.Session.UndoCommand.Execute(null);
        await rig.Settle();
        Assert.Equal("Draft", rig.Space.Viewer.Badge);
        Assert.Equal(first, rig.Space.Viewer.DrawnImage.After.Pixels);

        rig.Click(rig.Find<Button>("Wipe"));
        await rig.Settle();
        Assert.NotEqual(first, rig.Space.Viewer.DrawnImage.Before!.Pixels);
    }

    [AvaloniaFact]
    public async Task A_run_marks_its_frames_and_the_viewer_scrubs_and_orbits_the_selected_node()
    {
        using var rig = new Rig(Rig.Chain);
        rig.Click(rig.Find<Button>("Run"));
        await rig.Settle();
        Assert.True(File.Exists(rig.Folder["out/graph/run.json"]), rig.Space.Status.Text);
        Assert.Equal("sim", rig.Space.Viewer.Subject);
        rig.Click(rig.Body("out"));
        await rig.Settle();
        Assert.False(rig.Space.Viewer.DrawnImage!.CanOrbit);

        rig.Click(rig.Body("sim"));
        await rig.Settle();
        Assert.Equal([1, 2, 3], rig.Space.Timeline.Finished.Keys);
        byte[] first = rig.Space.Viewer.DrawnImage.After.Pixels;
        rig.Click(rig.Find<TimelineBar>());
        await rig.Settle();
        byte[] second = rig.Space.Viewer.DrawnImage.After.Pixels;
        Assert.Equal(2, rig.Space.Timeline.Frame);
        Assert.NotEqual(first, second);

        Point middle = rig.Centre(rig.Find<PictureView>());
        rig.Drag(middle, middle + new Vector(-80, 20));
        await rig.Settle();
        Assert.Equal(new Viewpoint(40, 10), rig.Space.Viewer.Viewpoint);
        Assert.NotEqual(second, rig.Space.Viewer.DrawnImage.After.Pixels);

        foreach (int next in new[] { 3, 1 })
        {
            rig.Space.Timeline.Advance();
            await rig.Settle();
            Assert.Equal(next, rig.Space.Timeline.Frame);
        }
    }

    [AvaloniaFact]
    public async Task A_run_at_the_chosen_quality_goes_on_from_what_the_command_line_has_done()
    {
        using var rig = new Rig(TinySmoke.Document.ToText());
        string[] arguments =
            ["run", "graph.lnst", "--quality", "final", "--device", "cpu", "--threads", "1", "--out", "out/graph"];
        using var lnst = Process.Start(new ProcessStartInfo(Repository.Built("Lnst.Cli", "lnst"), arguments)
        {
            WorkingDirectory = rig.Folder.Path,
            RedirectStandardOutput = true,
            Environment = { ["LNST_CACHE"] = rig.Folder["cache"], ["OTEL_SDK_DISABLED"] = "true" },
        })!;
        Assert.Contains("Done in", await lnst.StandardOutput.ReadToEndAsync());

        async Task<string> Run(string quality)
        {
            rig.Find<ComboBox>("Quality").SelectedItem = quality;
            await rig.RunOver("Overwrite");
            Assert.Equal(quality, RunRecord.Load(rig.Folder["out/graph/run.json"]).Setup["quality"]);
            Assert.Equal([1, 2], rig.Space.Timeline.Finished.Keys);
            Assert.NotNull(rig.Space.Viewer.DrawnImage);
            return rig.Node("optimize").Timing;
        }

        Assert.Equal("cached", await Run("final"));
        Assert.EndsWith("s", await Run("draft"));
        Assert.Equal("Draft", rig.Space.Viewer.Badge);
    }

    [Fact]
    public void The_memory_of_a_draft_is_not_estimated_as_that_of_a_full_run()
    {
        using var folder = new ScratchFolder();
        using var engine = new Engine("cpu", 1, store: null);
        GraphDocument graph = GraphDocument.Create().WithNode("ball", "moving-sphere")
            .WithParameter("ball", "resolution", 256)
            .WithNode("sample", "sample-particles").WithInput("sample", "volume", "ball")
            .WithNode("out", "export-particles").WithInput("out", "particles", "sample");
        var plan = GraphPlan.Compile(graph, BuiltIn.Catalogue);
        string Estimate(Quality quality)
        {
            RunOptions options = engine.FullOptions(plan, quality);
            return Assert.Throws<NodeException>(() => plan.Run(options with
            {
                OutputFolder = folder.Path,
                Admit = run => throw new NodeException(options.Admit!(run).First().Text),
            })).Message;
        }

        Assert.NotEqual(Estimate(Quality.Default), Estimate(Quality.Draft));
    }

    [AvaloniaFact]
    public async Task Cancel_ends_a_long_run_and_what_it_had_cached_is_still_good()
    {
        GraphDocument graph = TinySmoke.Document.WithSettings(BuiltIn.Catalogue, ["optimize.firstSteps=5000"]);
        using var rig = new Rig(graph.ToText());
        rig.Space.Viewer.Loss.PropertyChanged += Cancel;
        void Cancel(object? sender, EventArgs change) => rig.Space.Runner.CancelCommand.Execute(null);
        rig.Press(PhysicalKey.F5);
        await rig.Settle();
        Assert.Equal(("Cancelled.", false), (rig.Space.Status.Text, rig.Space.Runner.IsBusy));

        rig.Space.Viewer.Loss.PropertyChanged -= Cancel;
        rig.Space.Session.Apply("", document => document.WithParameter("optimize", "firstSteps", 3));
        rig.Press(PhysicalKey.F5);
        await rig.Settle();
        Assert.StartsWith("Previewed", rig.Space.Status.Text);
        Assert.Equal("cached", rig.Node("styleLoss").Timing);
    }

    [AvaloniaFact]
    public async Task After_one_preview_another_frame_is_previewed_unasked()
    {
        using var rig = new Rig(Rig.Chain);
        rig.Space.Runner.IsAutomatic = true;
        rig.Press(PhysicalKey.F5);
        await rig.Settle();

        var started = new TaskCompletionSource();
        rig.Space.Runner.PropertyChanged += (_, _) => started.TrySetResult();
        rig.Press(PhysicalKey.ArrowRight);
        await started.Task.WaitAsync(TimeSpan.FromMinutes(1));
        await rig.Settle();
        Assert.Equal([1, 2], rig.Space.Timeline.Finished.Keys);
    }

    [AvaloniaFact]
    public async Task Auto_needs_no_first_preview()
    {
        using var rig = new Rig(Rig.Chain);
        await rig.Settle();
        rig.Click(rig.Find<CheckBox>("Auto"));
        await Rig.Until(() => rig.Space.Viewer.Badge == "Draft");

        rig.Space.Session.Open(rig.Document.WithParameter("sim", "preroll", 7), "other");
        await rig.Settle();
        await Rig.Until(() => rig.Space.Viewer.Badge == "Draft");
        Assert.Equal([1], rig.Space.Timeline.Finished.Keys);
    }

    [AvaloniaFact]
    public async Task A_full_quality_preview_is_the_picture_of_a_run_of_that_frame_and_writes_nothing()
    {
        using var rig = new Rig(TinySmoke.Document.ToText());
        await rig.Preview();
        byte[] draft = rig.Space.Viewer.DrawnImage!.After.Pixels;
        await rig.Preview(RawInputModifiers.Shift);
        byte[] full = rig.Space.Viewer.DrawnImage.After.Pixels;
        Assert.Equal("Full quality", rig.Space.Viewer.Badge);
        Assert.NotEqual(draft, full);
        Assert.False(Directory.Exists(rig.Folder["out"]));

        rig.Fill("Frames to run", "1");
        await rig.Preview(Rig.Ctrl);
        Assert.StartsWith("Ran 1 frame", rig.Space.Status.Text);
        Assert.NotSame(full, rig.Space.Viewer.DrawnImage.After.Pixels);
        Assert.Equal(full, rig.Space.Viewer.DrawnImage.After.Pixels);
    }

    [AvaloniaFact]
    public async Task The_loss_curve_shows_only_beside_the_picture_that_it_led_to()
    {
        using var rig = new Rig(TinySmoke.Document.ToText());
        async Task<bool> ShowsCurveAfter(Action action)
        {
            action();
            await rig.Settle();
            return rig.Space.Viewer.Loss.HasCurves;
        }

        await rig.Preview();
        Assert.False(await ShowsCurveAfter(() => rig.Click(rig.Body("simulation"))));
        Assert.True(await ShowsCurveAfter(() => rig.Click(rig.Body("optimize"))));
        Assert.False(await ShowsCurveAfter(() => rig.Press(PhysicalKey.ArrowRight)));
        Assert.True(await ShowsCurveAfter(() => rig.Press(PhysicalKey.ArrowLeft)));
        Assert.False(await ShowsCurveAfter(() => rig.Press(PhysicalKey.M)));
        Assert.True(await ShowsCurveAfter(() => rig.Press(PhysicalKey.M)));
        Assert.False(await ShowsCurveAfter(() => rig.Press(PhysicalKey.Delete)));
    }

    [AvaloniaFact]
    public async Task An_error_goes_when_an_edit_or_a_file_mends_it()
    {
        using var rig = new Rig(Rig.Chain);
        rig.Click(rig.Socket("render", "volume"), RawInputModifiers.Alt);
        await rig.Preview(Rig.Ctrl);
        Assert.True(rig.Space.Status.IsError);
        rig.Press(PhysicalKey.Z, Rig.Ctrl);
        Assert.Equal("", rig.Space.Status.Text);

        rig.Space.Session.Apply("", graph => graph.WithNode("style", "style-image")
            .WithParameter("style", "path", "late.png").WithInput("out", "image", "style"));
        await rig.Preview(Rig.Ctrl);
        Assert.Contains("late.png", rig.Space.Status.Text);
        new Formats.Picture(1, 1, [1, 1, 1, 1]).WritePng(rig.Folder["late.png"]);
        rig.Window.Activate();
        await Rig.Until(() => rig.Space.Problems.Items.Count == 0);
        Assert.Equal(("", ""), (rig.Space.Status.Text, rig.Node("style").Errors));
    }

    [AvaloniaFact]
    public async Task A_fault_stops_a_run_but_not_the_preview_of_a_node_above_it()
    {
        using var rig = new Rig(Rig.Chain);
        rig.Click(rig.Socket("render", "volume"), RawInputModifiers.Alt);
        rig.Press(PhysicalKey.F5, Rig.Ctrl);
        await rig.Settle();
        Assert.Equal(("1 error", true), (rig.Space.Problems.Summary, rig.Space.Problems.IsOpen));

        rig.Click(rig.Body("sample"));
        await rig.Settle();
        rig.Press(PhysicalKey.F5);
        await rig.Settle();
        Assert.Equal(("sample", true), (rig.Space.Viewer.Subject, rig.Space.Viewer.DrawnImage?.CanOrbit));
    }
}
