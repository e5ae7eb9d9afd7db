using Avalonia.Controls;
using Lnst.Nodes;

namespace Lnst.Editor.Tests;

public class GroupTests
{
    [AvaloniaFact]
    public void A_selection_is_collapsed_entered_edited_and_left_and_all_is_undone()
    {
        using Rig rig = Collapsed();
        Assert.Equal(("group", "sim"), (rig.Feed("out", "image"), rig.Feed("group", "volume")));

        rig.Click(rig.At(300, 300));
        rig.Click(rig.Body("group"), times: 2);
        Assert.Equal(["output", "render", "volume"], rig.Space.Graph.Nodes.Select(node => node.Id).Order());
        rig.Click(rig.Body("volume"));
        rig.Fill("Id", "smoke");
        rig.Click(rig.Body("render"));
        rig.Space.Inspector.Fields.OfType<Inspector.ParameterField>().Single(field => field.Label == "Size")
            .ExposeCommand.Execute(null);
        rig.Click(rig.Find<Button>("graph"));
        rig.Fill("Size", "77");

        Assert.Equal("sim", rig.Feed("group", "smoke"));
        Assert.Equal("77", rig.Space.Session.Root.SettingOf(BuiltIn.Catalogue, "group.size"));
        for (int step = 0; step < 4; step++)
            rig.Space.Session.UndoCommand.Execute(null);
        Assert.Equal(Rig.Chain, rig.Document.ToText());
    }

    [AvaloniaFact]
    public void Ungrouping_gives_a_graph_of_version_1_again()
    {
        using Rig rig = Collapsed();

        rig.Press(PhysicalKey.G, Rig.Ctrl | RawInputModifiers.Shift);

        Assert.Equal(("render", "sim"), (rig.Feed("out", "image"), rig.Feed("render", "volume")));
        Assert.Equal((480, 160), rig.Document.Find("render")!.Position!.Value);
        Assert.Equal(1, rig.Document.Json.GetProperty("version").GetInt32());
    }

    [AvaloniaFact]
    public async Task A_saved_group_is_linked_and_no_edit_changes_its_file()
    {
        using Rig rig = Collapsed();
        rig.Picked = rig.Folder["graph.lnst"];
        Task refused = rig.Space.Groups.SaveAsFileCommand.ExecuteAsync(null);
        rig.Press(PhysicalKey.Enter);
        await refused;
        Assert.Equal(Rig.Chain, File.ReadAllText(rig.Folder["graph.lnst"]));

        rig.Picked = rig.Folder["look.lnst"];
        await rig.Space.Groups.SaveAsFileCommand.ExecuteAsync(null);
        await rig.Space.Groups.AddFileCommand.ExecuteAsync(null);
        string saved = File.ReadAllText(rig.Picked);
        string? FileOf(string id) => rig.Space.Session.Level.Expansion.Groups[id].File;
        string Size(string id) => rig.Space.Session.Root.SettingOf(BuiltIn.Catalogue, $"{id}/render.size");
        rig.Press(PhysicalKey.I);
        rig.Click(rig.Body("render"));
        rig.Fill("Size", "77");
        Assert.Equal((rig.Picked, "77"), (FileOf("look"), Size("look")));
        rig.Click(rig.Body("volume"));
        rig.Press(PhysicalKey.Delete);

        Assert.Equal((null, "77", rig.Picked), (FileOf("look"), Size("look"), FileOf("group")));
        Assert.NotEqual("77", Size("group"));
        Assert.Equal(saved, File.ReadAllText(rig.Picked));
    }

    [AvaloniaFact]
    public async Task A_fault_inside_marks_the_group_and_its_entry_leads_to_the_node()
    {
        using Rig rig = Collapsed();
        rig.Space.Session.Apply("", graph => graph.WithParameter("group/render", "size", -1));
        await rig.Settle();
        Assert.StartsWith("group/render: 'size' must be", rig.Node("group").Errors);

        rig.Space.Problems.SeekCommand.Execute(rig.Space.Problems.Items.Single());

        Assert.Equal(["render"], rig.Selected);
        Assert.StartsWith("'size' must be", rig.Node("render").Errors);
    }

    [AvaloniaFact]
    public async Task A_group_is_previewed_and_timed()
    {
        using Rig rig = Collapsed();

        await rig.Preview();

        Assert.Equal(("group/render", "Draft"), (rig.Space.Viewer.Subject, rig.Space.Viewer.Badge));
        Assert.NotEmpty(rig.Node("group").Timing);
    }

    [AvaloniaFact]
    public void A_shipped_group_is_found_by_the_search_and_embedded()
    {
        using var rig = new Rig(Rig.Chain);

        string id = rig.Add("stylize smoke", rig.At(100, 200));
        rig.Drag(rig.At(rig.Node(id).Outputs[1].Anchor), rig.Socket("render", "volume"));

        Assert.Equal("stylizeSmoke.plain", rig.Feed("render", "volume"));
        Assert.Null(rig.Space.Session.Level.GroupAt(id)!.File);
        Assert.Contains(GraphPlan.Compile(rig.Document, BuiltIn.Catalogue).Nodes, node => node.Id == $"{id}/finer");
    }

    private static Rig Collapsed()
    {
        var rig = new Rig(Rig.Chain);
        rig.Click(rig.Body("render"));
        rig.Press(PhysicalKey.G, Rig.Ctrl);
        return rig;
    }
}
