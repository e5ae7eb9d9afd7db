using System.Globalization;
using System.Numerics;
using Avalonia.Controls;
using Lnst.Editor.Editing;
using Lnst.Editor.Evaluation;
using Lnst.Editor.Viewer;
using Vector = Avalonia.Vector;

namespace Lnst.Editor.Tests;

public sealed class GizmoTests
{
    [AvaloniaTheory]
    [InlineData("mask", "centre", true)]
    [InlineData("mask", "centre", false)]
    [InlineData("light", "position", true)]
    [InlineData("light", "target", false)]
    [InlineData("camera", "position", false)]
    [InlineData("camera", "target", false)]
    public async Task A_handle_follows_the_pointer_in_one_step_of_the_history(string id, string name, bool through)
    {
        using Rig rig = await Showing(id, through);
        string before = rig.Document.ToText();
        Point from = Handle(rig, name), to = from + new Vector(24, 17);

        rig.Drag(from, to);
        Assert.InRange(Point.Distance(to, Handle(rig, name)), 0, 0.1);
        rig.Press(PhysicalKey.Z, Rig.Ctrl);
        Assert.Equal(before, rig.Document.ToText());

        rig.Drag(from, to, held: () => rig.Press(PhysicalKey.Escape));
        rig.Click(from);
        Assert.Equal(before, rig.Document.ToText());
    }

    [AvaloniaFact]
    public async Task The_tint_lies_under_the_mask_wherever_it_is_dragged()
    {
        using Rig rig = await Showing("mask", through: true, "mask.sizeX=0.25", "mask.sizeY=0.25", "mask.sizeZ=0.25",
            "light.green=1", "light.blue=1");
        Point from = Handle(rig, "centre");
        rig.Drag(from, from + new Vector(24, -32));
        await rig.Preview();

        DrawnImage sight = rig.Space.Viewer.DrawnImage!;
        Vector2 handle = sight.Viewport!.Project(rig.Space.Gizmos.Gizmo!.Handles[0].Position)!.Value;
        Assert.InRange(Vector2.Distance(handle, new Vector2(0.5f)), 0.1f, 1);
        Assert.InRange(Vector2.Distance(handle, sight.After.MiddleOf((red, _, blue) => red - blue)), 0, 0.03f);
    }

    [AvaloniaFact]
    public async Task A_drag_keys_the_parameters_that_have_keys_and_stays_within_their_ranges()
    {
        using Rig rig = await Showing("mask", through: false, "mask.x=1001:0.4,1003:0.6", "mask.y=1001:0.4,1003:0.6");
        rig.Space.Timeline.Frame = 1002;
        await rig.Preview();

        // From the front of a Z-up cache, the domain is as tall as the picture.
        double side = rig.Find<PictureView>().Bounds.Height;
        Point from = Handle(rig, "centre");
        rig.Drag(from, from + new Vector(side / 4, -side / 10));
        string Setting(string name) => rig.Document.SettingOf(rig.Space.Session.Catalogue, $"mask.{name}");
        Assert.Equal(
            ("1001:0.4,1002:0.75,1003:0.6", "1001:0.4,1003:0.6", "0.6"), (Setting("x"), Setting("y"), Setting("z")));

        Point right = Handle(rig, "size");
        rig.Drag(right, right + new Vector(side / 20, 40));
        Assert.Equal(("0.6", "0.5"), (Setting("sizeX"), Setting("sizeZ")));
        rig.Drag(Handle(rig, "size"), from - new Vector(100, 0));
        Assert.Equal("0.001", Setting("sizeX"));
    }

    [AvaloniaFact]
    public async Task A_camera_that_is_set_from_an_orbit_sees_the_fluid_from_that_side()
    {
        using Rig rig = await Showing("load", through: false);
        rig.Space.Session.Apply("", graph => graph.WithoutNodes(["camera"]));
        rig.Space.Viewer.Viewpoint = new Viewpoint(90, 30);
        await rig.Preview();
        string before = rig.Document.ToText();

        rig.Click(rig.Find<Button>("Set camera"));
        await rig.Preview();
        Assert.Equal("camera", rig.Feed("scene", "camera"));
        Assert.True(rig.Space.Viewer.DrawnImage!.IsThroughCamera);
        var shot = rig.Space.Viewer.DrawnImage.Viewport!.View;
        Assert.InRange(Vector3.Distance(LitShot.Centre, shot.Target), 0, 0.06f * MathF.Sqrt(3));
        Vector3 back = Vector3.Normalize(shot.Eye - shot.Target);
        Assert.InRange(Vector3.Distance(new Vector3(MathF.Sqrt(0.75f), 0, 0.5f), back), 0, 1e-3f);
        Assert.Equal(0, shot.Roll, tolerance: 1e-3f);

        rig.Press(PhysicalKey.Z, Rig.Ctrl);
        Assert.Equal(before, rig.Document.ToText());
    }

    [AvaloniaFact]
    public async Task A_camera_that_is_set_from_another_takes_its_place_and_its_roll()
    {
        using Rig rig = await Showing("load", through: true, "camera.fieldOfView=40", "camera.aspect=1.5");
        var type = rig.Space.Session.Catalogue.Find("camera")!;
        rig.Space.Session.Apply("", graph => graph.WithNodeAt("other", type, new Point(200, 300)));
        rig.Space.Graph.Select(rig.Node("other"));
        await rig.Settle();

        rig.Click(rig.Find<Button>("Set camera"));
        double Number(string id, string name) => double.Parse(
            rig.Document.SettingOf(rig.Space.Session.Catalogue, $"{id}.{name}"), CultureInfo.InvariantCulture);
        foreach (NodeParameter parameter in type.Parameters.Where(parameter => parameter.CanAnimate))
            Assert.Equal(Number("camera", parameter.Name), Number("other", parameter.Name), tolerance: 1e-3);
        Assert.Contains("not wired", rig.Space.Status.Text);
    }

    [AvaloniaFact]
    public async Task The_camera_in_use_is_set_even_inside_a_group()
    {
        using Rig rig = await Showing("load", through: false);
        rig.Space.Graph.Select([rig.Node("camera"), rig.Node("light")]);
        rig.Press(PhysicalKey.G, Rig.Ctrl);
        await rig.Preview();

        rig.Click(rig.Find<Button>("Set camera"));
        Assert.Single(rig.Space.Session.Level.Trail);
        Assert.Equal(rig.Value("camera", "targetX"), rig.Value("camera", "x"));
    }

    [AvaloniaFact]
    public async Task A_plugins_node_has_handles_too()
    {
        using Rig rig = await Showing("load", through: false);
        var type = rig.Space.Session.Catalogue.Find("pole")!;
        rig.Space.Session.Apply(
            "", graph => graph.WithNodeAt("pole", type, new Point(200, 300)).WithWire("load", "pole", "volume"));
        rig.Space.Graph.Select(rig.Node("pole"));
        await rig.Preview();

        double voxel = rig.Find<PictureView>().Bounds.Height / rig.Space.Viewer.DrawnImage!.Viewport!.Space.Extent;
        rig.Drag(Handle(rig, "top"), Handle(rig, "top") + new Vector(50, -3.2 * voxel));
        Assert.Equal("9", rig.Value("pole", "voxels"));
    }

    private static async Task<Rig> Showing(string id, bool through, params string[] settings)
    {
        Rig rig = LitShot.Open(["optimize.bypass=true", .. settings]);
        rig.Space.Viewer.ThroughCamera = through;
        rig.Click(rig.Body(id));
        await rig.Preview();
        rig.Window.UpdateLayout();
        return rig;
    }

    private static Point Handle(Rig rig, string name)
    {
        PictureView view = rig.Find<PictureView>();
        Point at = view.Layer!.Handles.First(each => each.Handle.Name == name).At;
        return view.TranslatePoint(view.Layer.Shown(at), rig.Window)!.Value;
    }
}
