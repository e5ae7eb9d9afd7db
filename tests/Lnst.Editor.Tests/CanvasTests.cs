using System.Runtime.InteropServices;
using Avalonia.Headless;
using Lnst.Editor.Canvas;
using Lnst.Editor.Editing;
using Lnst.Nodes;

namespace Lnst.Editor.Tests;

public sealed class CanvasTests : IDisposable
{
    private readonly Rig rig = new(Rig.Chain);

    public void Dispose() => rig.Dispose();

    [AvaloniaTheory]
    [InlineData(MouseButton.Middle)]
    [InlineData(MouseButton.Right)]
    public void A_drag_pans(MouseButton button)
    {
        Point before = rig.Body("sim");
        rig.Drag(before, before + new Vector(60, 40), button);
        Assert.Equal(0, Point.Distance(before + new Vector(60, 40), rig.Body("sim")), 6);
        Assert.False(rig.Editor.ContextMenu!.IsOpen);
    }

    [AvaloniaFact]
    public void The_wheel_zooms_at_the_pointer_and_the_minimap_and_Home_lead_back()
    {
        Point pointer = rig.Body("sim");
        rig.Window.MouseWheel(pointer, new Vector(0, 6));
        Assert.True(rig.Editor.ViewportZoom > 2);
        Assert.Equal(0, Point.Distance(pointer, rig.Body("sim")), 6);

        rig.Click(rig.Editor.TranslatePoint(rig.Editor.Minimap.Box.Center, rig.Window)!.Value);
        Assert.Equal(0, Point.Distance(rig.Editor.Extent.Center, rig.Editor.Viewport.Center), 3);
        rig.Press(PhysicalKey.Home);
        Assert.True(rig.Editor.Viewport.Contains(rig.Editor.Extent));
    }

    [AvaloniaFact]
    public void A_boxed_selection_moves_on_the_grid_as_one_step_and_Escape_abandons_a_move()
    {
        rig.Drag(rig.At(-20, -10), rig.At(300, 40));
        Assert.Equal(["sample", "sim"], rig.Selected);
        rig.Drag(rig.Body("sim"), rig.Body("sim") + new Vector(33, 18));
        Assert.Equal([(30, 20), (270, 20)], rig.Document.Nodes.Take(2).Select(node => node.Position!.Value));

        rig.Drag(rig.Body("out"), rig.Body("sim"), held: () => rig.Press(PhysicalKey.Escape));
        Assert.Equal(new Point(720, 160), rig.Node("out").Location);
        rig.Press(PhysicalKey.Z, Rig.Ctrl);
        Assert.False(rig.Space.Session.IsDirty);
    }

    [AvaloniaFact]
    public void A_wire_of_the_wrong_type_or_in_a_loop_is_refused_with_the_reason()
    {
        rig.Drag(rig.Socket("sample"), rig.Socket("render", "volume"));
        Assert.Equal("The input takes Volume, but Sample Particles gives Particles.", rig.Space.Status.Text);

        string grid = rig.Add("particles to grid", rig.At(480, 0));
        rig.Drag(rig.Socket("sample"), rig.Body(grid));
        Assert.Equal("sample", rig.Feed(grid, "particles"));
        PendingConnection pending = rig.Space.Wiring.PendingConnection;
        rig.Drag(rig.Socket(grid), rig.Socket("sample", "volume"), held: () =>
        {
            Assert.Null(pending.RefusalOf(rig.Node("render").Inputs[0]));
            Assert.Contains("loop", pending.RefusalOf(pending.PreviewTarget!));
        });
        Assert.Equal(("sim", "sim"), (rig.Feed("sample", "volume"), rig.Feed("render", "volume")));
    }

    [AvaloniaFact]
    public void A_wire_dropped_on_empty_space_offers_the_nodes_that_fit()
    {
        rig.Drag(rig.Socket("sample"), rig.At(500, 10));
        Assert.Contains(rig.Space.Search.Matches, type => type.Name == "optimize");
        Assert.DoesNotContain(rig.Space.Search.Matches, type => type.Name == "network");
        rig.Enter("temporal smooth");
        Assert.Equal("sample", rig.Feed("temporalSmooth", "particles"));
    }

    [AvaloniaFact]
    public void A_double_click_searches_and_forgives_a_slip()
    {
        rig.Click(rig.At(100, 200), times: 2);
        rig.Enter("netwrok");
        Assert.Equal((100, 200), rig.Document.Find("network")!.Position!.Value);
    }

    [AvaloniaTheory]
    [InlineData(RawInputModifiers.Alt)]
    [InlineData(RawInputModifiers.Control)]
    public void A_modified_click_and_the_cutting_line_disconnect(RawInputModifiers key)
    {
        rig.Click(rig.Socket("out", "image"), key);
        Assert.Equal(2, rig.Editor.Connections.Count);
        rig.Drag(rig.At(200, -10), rig.At(200, 200), keys: RawInputModifiers.Alt | RawInputModifiers.Shift);
        Assert.Empty(rig.Document.Nodes.SelectMany(node => node.Inputs));
    }

    [AvaloniaFact]
    public void A_knot_reroutes_a_wire_without_changing_what_it_joins()
    {
        Connection Wire() => rig.Editor.Connections.Single(wire => wire.Target.Node.Id == "render");
        rig.Click(rig.At(Wire().Curves.Single().At(0.7)), times: 2);
        rig.Drag(rig.At(Wire().Knots.Single().Location), rig.At(200, 220));
        Assert.Equal("[[200,220]]", rig.Document.Json.At("nodes", "render", "reroutes", "volume").GetRawText());

        rig.Press(PhysicalKey.Delete);
        Assert.Equal(Rig.Chain, rig.Document.ToText());
    }

    [AvaloniaFact]
    public void A_paste_keeps_the_inner_wires_and_a_duplicate_its_feeds_too()
    {
        rig.Click(rig.Body("render"));
        rig.Click(rig.Body("out"), RawInputModifiers.Shift);
        rig.Press(PhysicalKey.C, Rig.Ctrl);
        rig.Press(PhysicalKey.D, Rig.Ctrl);
        Assert.Equal(("sim", "render2"), (rig.Feed("render2", "volume"), rig.Feed("out2", "image")));

        rig.Window.MouseMove(rig.At(0, 150));
        rig.Press(PhysicalKey.V, Rig.Ctrl);
        Assert.Equal(["out3", "render3"], rig.Selected);
        Assert.Equal((null, "render3"), (rig.Feed("render3", "volume"), rig.Feed("out3", "image")));
        Assert.Equal(new Point(0, 150), rig.Node("render3").Location);
    }

    [AvaloniaFact]
    public void Bypass_toggles_and_delete_takes_the_wires_too()
    {
        rig.Click(rig.Body("render"));
        rig.Press(PhysicalKey.M);
        Assert.True(rig.Document.Find("render")!.Bypass);
        rig.Press(PhysicalKey.M);
        Assert.Equal(Rig.Chain, rig.Document.ToText());
        rig.Press(PhysicalKey.Delete);
        Assert.Equal((null, null), (rig.Document.Find("render"), rig.Feed("out", "image")));
    }

    [AvaloniaFact]
    public void A_named_frame_moves_its_nodes_and_a_note_keeps_its_text()
    {
        rig.Drag(rig.At(460, 140), rig.At(800, 200));
        rig.Press(PhysicalKey.J, Rig.Ctrl);
        rig.Fill("Title", "Look");
        Point title = rig.At(rig.Editor.ItemsSource.OfType<FrameItem>().Single().Grip.Center);
        rig.Drag(title, title + new Vector(0, -50));
        Assert.Equal((720, 110), rig.Document.Find("out")!.Position!.Value);

        rig.Press(PhysicalKey.N);
        rig.Fill("Text", "Ask for more frames");
        rig.Press(PhysicalKey.S, Rig.Ctrl);
        var saved = GraphDocument.Load(rig.Folder["graph.lnst"]).Json.At("editor");
        Assert.Equal("Look", saved.At("frames", "frame", "title").Text());
        Assert.Equal("Ask for more frames", saved.At("notes", "note", "text").Text());
    }

    [AvaloniaFact]
    public async Task A_fault_is_a_badge_on_its_node_and_the_list_jumps_to_it()
    {
        rig.Click(rig.Socket("render", "volume"), RawInputModifiers.Alt);
        await rig.Settle();
        Assert.Contains("not wired", rig.Node("render").Errors);

        rig.Click(rig.Find<Avalonia.Controls.Button>("Errors"));
        rig.Click(rig.Find<Avalonia.Controls.Button>("render"));
        Assert.Equal(["render"], rig.Selected);
        Assert.Equal(0, Point.Distance(rig.Node("render").Bounds.Center, rig.Editor.Viewport.Center), 3);
    }

    [AvaloniaTheory]
    [InlineData("upscale", RawInputModifiers.None, true)]
    [InlineData("upscale", RawInputModifiers.Alt, false)]
    [InlineData("sample particles", RawInputModifiers.None, false)]
    public void A_node_dropped_on_a_wire_that_it_fits_goes_into_it_as_one_step(
        string title, RawInputModifiers keys, bool isInserted)
    {
        string id = rig.Add(title, rig.At(0, 170));
        GraphDocument before = rig.Document;

        rig.Drag(rig.Body(id), rig.At(330, 110), keys: keys);

        Assert.Equal(isInserted ? ("sim", id) : (null, "sim"), (rig.Feed(id, "volume"), rig.Feed("render", "volume")));
        rig.Press(PhysicalKey.Z, Rig.Ctrl);
        Assert.Same(before, rig.Document);
    }

    [AvaloniaFact]
    public void A_node_added_on_a_wire_goes_into_it_and_one_in_use_stays_as_it_is_wired()
    {
        Connection wire = rig.Editor.Connections.Single(wire => wire.Target.Node.Id == "render");
        string id = rig.Add("upscale", rig.At(wire.Curves.Single().At(0.6)));
        Assert.Equal(("sim", id), (rig.Feed(id, "volume"), rig.Feed("render", "volume")));

        rig.Drag(rig.Body(id), rig.At(195, 14));
        Assert.Equal("sim", rig.Feed("sample", "volume"));
    }

    [AvaloniaFact]
    public void A_drop_on_a_wire_closes_no_loop()
    {
        rig.Space.Session.Apply("", graph => graph
            .WithNodeAt("up", BuiltIn.Catalogue.Find("upscale")!, new Point(480, 0)).WithWire("sim", "up", "volume")
            .WithNodeAt("merge", BuiltIn.Catalogue.Find("merge-volumes")!, new Point(720, 0))
            .WithWire("up", "merge", "a").WithoutNodes(["sample", "render"]));

        rig.Drag(rig.Body("merge"), rig.At(310, 14));

        Assert.Equal(("sim", null), (rig.Feed("up", "volume"), rig.Feed("merge", "b")));
    }

    [AvaloniaTheory]
    [InlineData(0.3)]
    [InlineData(0.2)]
    [InlineData(0.16)]
    public void From_far_out_every_node_still_has_a_title(double zoom)
    {
        rig.Editor.ViewportZoom = zoom;
        rig.Editor.CentreOn(rig.Editor.Extent.Center);

        using var frame = rig.Window.CaptureRenderedFrame()!;
        using var pixels = frame.Lock();
        Assert.All(rig.Space.Graph.Nodes, node =>
        {
            // Only lettering is light in all three channels.
            Point centre = rig.At(node.Bounds.Center);
            int light = Enumerable.Range(0, 24 * 16).Count(i => Enumerable.Range(0, 3).All(channel => Marshal.ReadByte(
                pixels.Address,
                (((int)centre.Y - 8 + (i / 24)) * pixels.RowBytes) + (4 * ((int)centre.X - 12 + (i % 24))) + channel)
                > 170));
            Assert.InRange(light, 15, 200);
        });
    }
}
