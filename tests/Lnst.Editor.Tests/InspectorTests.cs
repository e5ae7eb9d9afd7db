using Avalonia.Controls;
using Lnst.Editor.Inspector;
using Lnst.Formats;

namespace Lnst.Editor.Tests;

public sealed class InspectorTests : IDisposable
{
    private readonly Rig rig = new(Rig.Chain);

    public void Dispose() => rig.Dispose();

    [AvaloniaFact]
    public void Every_node_shows_a_field_for_each_parameter_and_showing_edits_nothing()
    {
        foreach (NodeType type in rig.Space.Session.Catalogue.Types)
        {
            rig.Space.Session.Open(GraphDocument.Create().WithNode("n", type.Name), "n");
            rig.Space.Graph.Select(rig.Node("n"));
            rig.Window.UpdateLayout();
            Assert.Equal(
                type.Parameters, rig.Space.Inspector.Fields.OfType<ParameterField>().Select(f => f.Parameter));
            Assert.False(rig.Space.Session.IsDirty, type.Name);
        }
    }

    [AvaloniaFact]
    public void A_value_out_of_range_is_refused_in_place_and_reset_removes_a_good_one()
    {
        rig.Click(rig.Body("render"));
        rig.Fill("Elevation", "100");
        Assert.Contains("from -90 to 90 degrees", Field<NumberField>("Elevation").Error);
        Assert.False(rig.Space.Session.IsDirty);

        rig.Enter("12.5");
        Assert.Equal(("12.5", ""), (rig.Value("render", "elevation"), Field<NumberField>("Elevation").Error));
        rig.Click(rig.Find<Button>("Reset", row: "Elevation"));
        Assert.Equal(Rig.Chain, rig.Document.ToText());
    }

    [AvaloniaFact]
    public void Typing_is_taken_when_another_node_is_clicked()
    {
        rig.Click(rig.Body("render"));
        rig.Click(rig.Find<TextBox>("Azimuth"));
        rig.Press(PhysicalKey.A, Rig.Ctrl);
        Avalonia.Headless.HeadlessWindowExtensions.KeyTextInput(rig.Window, "45");
        rig.Click(rig.Body("sim"));
        Assert.Equal("45", rig.Value("render", "azimuth"));
    }

    [AvaloniaFact]
    public void A_click_on_the_viewer_gives_the_keys_back_to_the_canvas()
    {
        rig.Click(rig.Body("render"));
        rig.Click(rig.Find<TextBox>("Azimuth"));
        rig.Click(rig.Find<Button>("Next frame"));
        rig.Press(PhysicalKey.M);
        Assert.True(rig.Document.Find("render")!.Bypass);
    }

    [AvaloniaFact]
    public void A_slide_is_one_step_of_the_history()
    {
        rig.Click(rig.Body("render"));
        Point middle = rig.Centre(rig.Find<ValueBar>(row: "Elevation"));
        rig.Drag(middle, middle + new Vector(200, 0));
        Assert.Equal("90", rig.Value("render", "elevation"));
        rig.Press(PhysicalKey.Z, Rig.Ctrl);
        Assert.False(rig.Space.Session.IsDirty);
    }

    [AvaloniaFact]
    public async Task A_new_value_of_a_keyed_parameter_is_a_key_at_the_current_frame()
    {
        await rig.Settle();
        rig.Click(rig.Body("render"));
        rig.Click(rig.Find<Button>("Key", row: "Azimuth"));
        rig.Space.Timeline.Frame = 3;
        rig.Fill("Azimuth", "30");
        Assert.Equal("""{"keys":{"1":0,"3":30}}""", rig.Value("render", "azimuth"));
        rig.Click(rig.Find<Button>("Previous frame"));
        Assert.Equal("15", rig.Find<TextBox>("Azimuth").Text);
    }

    [AvaloniaFact]
    public void An_exposed_parameter_follows_a_rename_and_is_set_from_the_graph()
    {
        rig.Click(rig.Body("render"));
        rig.Click(rig.Find<Button>("Expose", row: "Azimuth"));
        rig.Fill("Exposed as", "side");
        rig.Fill("Id", "camera");
        Assert.Equal(["camera.azimuth"], rig.Document.Exposed.Single(exposed => exposed.Name == "side").Targets);
        Assert.Equal("camera", rig.Feed("out", "image"));

        rig.Click(rig.At(100, 200));
        rig.Fill("Side", "20");
        Assert.Equal("20", rig.Value("camera", "azimuth"));
    }

    [AvaloniaFact]
    public async Task A_picked_picture_gets_a_thumbnail_and_a_path_from_the_graph()
    {
        new Picture(2, 1, [1, 0, 0, 1, 0, 0, 1, 1]).WritePng(rig.Picked = rig.Folder["art/two.png"]);
        string id = rig.Add("style image", rig.At(100, 200));
        rig.Click(rig.Find<Button>("Choose a file"));
        await Field<PathField>("Path").Loading;
        Assert.Equal("art/two.png", rig.Value(id, "path"));
        Assert.Equal([255, 0, 0, 255, 0, 0, 255, 255], Field<PathField>("Path").Thumbnail!.Pixels);
    }

    [AvaloniaFact]
    public void Suggested_names_are_buttons_that_keep_their_order()
    {
        const string Graph = """{ "version": 1, "nodes": { "n": { "type": "layered" } } }""";
        using var own = new Rig(Graph, catalogue: NodeCatalogue.FromTypes(typeof(Layered)));
        own.Click(own.Body("n"));
        own.Click(own.Find<Button>("late"));
        own.Click(own.Find<Button>("early"));
        Assert.Equal("early,late", own.Value("n", "layers"));
    }

    private T Field<T>(string label)
        where T : Field => rig.Space.Inspector.Fields.OfType<T>().Single(field => field.Label == label);

    [Node("layered", "Tests")]
    private sealed class Layered : FrameNode<string>
    {
        [Parameter(Suggestions = ["early", "late"])]
        public string Layers { get; init; } = "";

        protected override string Process(Frame frame) => Layers;
    }
}
