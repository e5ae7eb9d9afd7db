using Avalonia.Controls;
using Lnst.Editor.Evaluation;
using Lnst.Editor.Viewer;

namespace Lnst.Editor.Tests;

public sealed class ViewerTests : IDisposable
{
    private readonly Rig rig = new(Rig.Chain);

    private ViewerViewModel Viewer => rig.Space.Viewer;

    public void Dispose() => rig.Dispose();

    [AvaloniaFact]
    public async Task Pinned_it_shows_its_node_while_another_is_edited_until_the_node_is_gone()
    {
        rig.Click(rig.Body("render"));
        await rig.Preview();
        byte[] first = Viewer.DrawnImage!.After.Pixels;
        rig.Click(rig.Find<Button>("Pin"));
        rig.Fill("Id", "camera");

        rig.Click(rig.Body("sim"));
        rig.Fill("Preroll", "12");
        await rig.Preview();
        Assert.Equal(("camera", "Draft"), (Viewer.Subject, Viewer.Badge));
        Assert.NotEqual(first, Viewer.DrawnImage.After.Pixels);

        rig.Click(rig.Body("camera"));
        rig.Press(PhysicalKey.Delete);
        rig.Click(rig.Body("sample"));
        await rig.Settle();
        Assert.Equal(("sample", false), (Viewer.Subject, Viewer.IsPinned));
    }

    [AvaloniaFact]
    public async Task A_snapshot_is_wiped_against_later_results_and_turns_with_the_view()
    {
        rig.Press(PhysicalKey.S);
        Assert.StartsWith("There is no finished picture", rig.Space.Status.Text);
        await rig.Preview();
        byte[] front = Viewer.DrawnImage!.After.Pixels;
        byte[] side = (await From(60)).After.Pixels;
        await From(0);

        rig.Click(rig.Find<Button>("Snapshot"));
        rig.Space.Session.Apply("", graph => graph.WithParameter("sim", "preroll", 12));
        await rig.Preview();
        Assert.Equal(front, Viewer.DrawnImage.Before!.Pixels);
        Assert.NotEqual(front, Viewer.DrawnImage.After.Pixels);

        rig.Space.Engine.Cache.Dispose();
        await Viewer.Snapshot!.DrawFrom(new Viewpoint(60));
        Assert.Equal(side, Viewer.Snapshot.Beside(Viewer.DrawnImage).Before!.Pixels);
    }

    [AvaloniaFact]
    public async Task A_picture_has_a_wipe_only_while_there_is_a_snapshot()
    {
        rig.Click(rig.Body("render"));
        await rig.Preview();
        foreach ((PhysicalKey key, RawInputModifiers with, bool isWiped) in new[]
        {
            (PhysicalKey.S, default, true), (PhysicalKey.W, default, false), (PhysicalKey.W, default, true),
            (PhysicalKey.S, RawInputModifiers.Shift, false),
        })
        {
            rig.Press(key, with);
            await rig.Settle();
            Assert.Equal(isWiped, Viewer.DrawnImage!.Before is not null);
        }
    }

    private async Task<DrawnImage> From(float azimuth)
    {
        Viewer.Viewpoint = Viewer.Viewpoint with { Azimuth = azimuth };
        await rig.Settle();
        return Viewer.DrawnImage!;
    }
}
