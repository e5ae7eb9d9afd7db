using Lnst.Editor.Timeline;

namespace Lnst.Editor.Tests;

public sealed class KeyframeTests : IDisposable
{
    private readonly Rig rig = new(GraphDocument.Parse(Rig.Chain).WithSettings(
        Nodes.BuiltIn.Catalogue, ["render.azimuth=1001:10,1010:0.1,1020:30", "render.elevation=1010:5"]).ToText());

    private (string?, string?) Keys => (Setting("render.azimuth"), Setting("render.elevation"));

    public void Dispose() => rig.Dispose();

    [AvaloniaFact]
    public async Task A_drag_moves_the_keys_of_a_frame_over_any_at_another_as_one_step()
    {
        await Inspect();
        GraphDocument first = rig.Document;

        rig.Drag(Diamond(1010), Diamond(1015), held: () => rig.Press(PhysicalKey.Escape));
        Assert.Same(first, rig.Document);
        rig.Drag(Diamond(1010), Diamond(1015));
        Assert.Equal(("1001:10,1015:0.1,1020:30", "1015:5"), Keys);
        Assert.Equal(1001, rig.Space.Timeline.Frame);
        rig.Drag(Diamond(1015), Diamond(1001) - new Vector(60, 0));
        Assert.Equal(("1001:0.1,1020:30", "1001:5"), Keys);

        rig.Press(PhysicalKey.Z, Rig.Ctrl);
        rig.Press(PhysicalKey.Z, Rig.Ctrl);
        Assert.Same(first, rig.Document);
    }

    [AvaloniaFact]
    public async Task Delete_takes_the_clicked_keys_and_never_their_node()
    {
        await Inspect();
        GraphDocument first = rig.Document;

        rig.Click(Diamond(1010));
        Assert.Equal(1010, rig.Space.Timeline.Frame);
        rig.Press(PhysicalKey.Delete);
        rig.Press(PhysicalKey.Delete);
        Assert.Equal(("1001:10,1020:30", "5"), Keys);
        Assert.True(rig.Editor.IsFocused);
        rig.Press(PhysicalKey.Z, Rig.Ctrl);
        Assert.Same(first, rig.Document);

        rig.Click(rig.Body("render"));
        rig.Press(PhysicalKey.Delete);
        Assert.Null(rig.Document.Find("render"));
    }

    private async Task Inspect()
    {
        rig.Click(rig.Body("render"));
        await rig.Settle();
        rig.Space.Timeline.Frames = [.. Enumerable.Range(1001, 24)];
    }

    private string Setting(string name) => rig.Document.SettingOf(rig.Space.Session.Catalogue, name);

    private Point Diamond(int frame)
    {
        TimelineBar bar = rig.Find<TimelineBar>();
        return bar.TranslatePoint(bar.PlaceOf(frame), rig.Window)!.Value;
    }
}
