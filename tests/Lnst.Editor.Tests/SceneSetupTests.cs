using Avalonia.Controls;
using Lnst.Editor.Evaluation;
using Lnst.Editor.Viewer;

namespace Lnst.Editor.Tests;

public sealed class SceneSetupTests : IDisposable
{
    private readonly Rig rig = LitShot.Open("mask.bypass=true");

    private ViewerViewModel Viewer => rig.Space.Viewer;

    public void Dispose() => rig.Dispose();

    [AvaloniaFact]
    public async Task Through_the_camera_a_fluid_looks_as_in_the_graphs_own_render()
    {
        await rig.Preview();
        Assert.Equal("result", Viewer.Subject);
        Raster viewed = Viewer.DrawnImage!.After;

        rig.Click(rig.Body("after"));
        await rig.Settle();
        Assert.Equal("after", Viewer.Subject);
        Assert.True(viewed.Pixels.Where((_, at) => at % 4 == 0).Max() > 100);
        Assert.Equal(Viewer.DrawnImage!.After.Pixels, viewed.Pixels);
    }

    [AvaloniaFact]
    public async Task Live_pictures_and_an_orbit_have_the_graphs_light_and_material()
    {
        var live = new List<DrawnImage>();
        Viewer.PropertyChanged += (_, change) =>
        {
            if (change.PropertyName == nameof(Viewer.Badge) && Viewer.Badge == "Live, step 1")
                live.Add(Viewer.DrawnImage!);
        };
        await rig.Preview();
        Assert.NotEmpty(live);
        Assert.All(live, sight => Assert.True(sight.IsThroughCamera));

        // The camera is 43 degrees round from the front, and an orbit goes on from there.
        Point middle = rig.Centre(rig.Find<PictureView>());
        rig.Drag(middle, middle + new Vector(20, 0));
        await rig.Settle();
        Assert.False(Viewer.DrawnImage!.IsThroughCamera);
        Assert.Equal(42.85 - 10, Viewer.Viewpoint.Azimuth, tolerance: 0.1);

        // The light is red, and the shader has no sky.
        Assert.All(live.Append(Viewer.DrawnImage), sight =>
        {
            Assert.True(sight.After.Pixels.Where((_, at) => at % 4 == 0).Max() > 100);
            Assert.Equal(0, sight.After.Pixels.Where((_, at) => at % 4 == 1).Max());
        });
    }

    [AvaloniaFact]
    public async Task An_input_follows_the_light_and_its_undoing_while_a_snapshot_keeps_its_own()
    {
        rig.Click(rig.Body("load"));
        await rig.Preview();
        byte[] red = Viewer.DrawnImage!.After.Pixels;
        rig.Click(rig.Find<Button>("Snapshot"));

        rig.Space.Runner.IsAutomatic = true;
        rig.Space.Session.Apply("", graph => graph.WithParameter("light", "green", 1));
        await Rig.Until(() => Viewer.DrawnImage!.After.Pixels.Where((_, at) => at % 4 == 1).Max() > 100);
        await rig.Settle();
        Assert.Equal(red, Viewer.DrawnImage!.Before!.Pixels);

        rig.Space.Runner.IsAutomatic = false;
        rig.Space.Session.UndoCommand.Execute(null);
        await rig.Settle();
        Assert.Equal(red, Viewer.DrawnImage!.After.Pixels);
    }
}
