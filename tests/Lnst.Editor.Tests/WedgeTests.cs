using Avalonia.Controls;
using Avalonia.Headless;
using Lnst.Editor.Inspector;
using Lnst.Editor.Wedges;

namespace Lnst.Editor.Tests;

public sealed class WedgeTests : IDisposable
{
    private readonly Rig rig = LitShot.Open("mask.bypass=true", "after.size=64", "shader.albedo=1001:0.4,1003:0.8");

    private WedgeViewModel Wedge => rig.Space.Wedge;

    public void Dispose() => rig.Dispose();

    [AvaloniaFact]
    public async Task A_click_on_a_tile_adopts_its_values_in_one_step_and_the_preview_is_then_that_tile()
    {
        await rig.Settle();
        rig.Space.Timeline.Frame = 1002;
        Vary("Size");
        Assert.Equal("0.25, 0.3, 0.45", Wedge.Varied[0].Values);
        rig.Click(rig.Body("shader"));
        Vary("Albedo");
        Wedge.Varied[1].Values = "0.3,0.9";
        await Make("0.25, 0.4");
        Assert.Equal(4, Wedge.Tiles.DistinctBy(tile => Convert.ToBase64String(tile.Picture.Pixels)).Count());
        string before = rig.Document.ToText();

        rig.Space.Timeline.Frame = 1003;
        rig.Click(rig.Find<Button>("size = 0.4, shader.albedo = 0.9"));
        Assert.Equal("0.4", rig.Value("pattern", "scale"));
        Assert.Equal(
            "1001:0.4,1002:0.9,1003:0.8", rig.Document.SettingOf(rig.Space.Session.Catalogue, "shader.albedo"));
        Tile adopted = Assert.Single(Wedge.Tiles, tile => tile.IsAdopted);

        rig.Click(rig.Find<Button>("Close"));
        rig.Click(rig.Body("after"));
        await rig.Preview();
        Assert.Equal(adopted.Picture.Pixels, rig.Space.Viewer.DrawnImage!.After.Pixels);
        rig.Press(PhysicalKey.Z, Rig.Ctrl);
        Assert.Equal(before, rig.Document.ToText());
    }

    [AvaloniaFact]
    public async Task A_wrong_value_is_explained_beside_its_box_and_is_no_fault_of_the_graph()
    {
        await rig.Settle();
        Vary("Size");
        await Make("0.5, huge");
        Assert.Contains("size=huge", Wedge.Error);
        Assert.Empty(Wedge.Tiles);
        Assert.False(rig.Space.Problems.HasErrors);
    }

    [AvaloniaFact]
    public async Task A_parameter_is_wedged_and_adopted_inside_a_group()
    {
        rig.Space.Graph.Select([rig.Node("pattern"), rig.Node("network")]);
        rig.Editor.Focus();
        rig.Press(PhysicalKey.G, Rig.Ctrl);
        string group = rig.Selected.Single();
        rig.Space.Session.Enter([group]);
        rig.Space.Graph.Select(rig.Node("pattern"));
        await rig.Settle();

        Vary("Scale");
        await Make("0.25, 0.4");
        Assert.NotEqual(Wedge.Tiles[0].Picture.Pixels, Wedge.Tiles[1].Picture.Pixels);
        rig.Click(rig.Find<Button>($"{group}/pattern.scale = 0.4"));
        Assert.Equal("0.4", rig.Space.Session.Root.SettingOf(rig.Space.Session.Catalogue, "size"));
    }

    private void Vary(string label)
    {
        ParameterView row = rig.Find<ParameterView>(row: label);
        Point name = row.TranslatePoint(new Point(10, 18), rig.Window)!.Value;
        rig.Window.MouseDown(name, MouseButton.Right);
        rig.Window.MouseUp(name, MouseButton.Right);
        ContextMenu menu = ((Control)row.Content!).ContextMenu!;
        Assert.True(menu.IsOpen);
        menu.Items.OfType<MenuItem>().First().Command!.Execute(null);
        menu.Close();
    }

    private async Task Make(string values)
    {
        rig.Fill("Values", values);
        await rig.Settle();
    }
}
