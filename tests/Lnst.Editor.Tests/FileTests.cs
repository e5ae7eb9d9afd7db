using Avalonia.Controls;
using Avalonia.Headless;
using Avalonia.Input.Raw;
using Avalonia.Platform.Storage;
using Lnst.Formats;

namespace Lnst.Editor.Tests;

public class FileTests
{
    private const string Foreign = """
        { "version": 1, "studio": { "shot": 12 }, // ours
          "nodes": {
            "sim": { "type": "smoke-simulation" },
            "odd": { "type": "from-a-plugin", "parameters": { "x": [1, {}] }, "inputs": { "in": "sim" }, "mine": 1 },
            "style": { "type": "style-image", "parameters": { "path": "art/a.png" }, "position": [0, 0] },
          } }
        """;

    [AvaloniaFact]
    public void An_untouched_graph_is_saved_as_it_was_and_an_edit_loses_nothing()
    {
        using var rig = new Rig(Foreign);
        rig.Click(rig.Body("odd"));
        rig.Press(PhysicalKey.S, Rig.Ctrl);
        Assert.StartsWith("Saved", rig.Space.Status.Text);
        Assert.Equal(Foreign, File.ReadAllText(rig.Folder["graph.lnst"]));

        rig.Press(PhysicalKey.M);
        rig.Press(PhysicalKey.S, Rig.Ctrl);
        string bypassed = Foreign.Replace("\"mine\": 1", "\"mine\": 1, \"bypass\": true");
        Assert.Equal(bypassed, File.ReadAllText(rig.Folder["graph.lnst"]));
    }

    [AvaloniaFact]
    public void Saving_into_another_folder_keeps_the_files_also_after_an_undo()
    {
        using var rig = new Rig(Foreign);
        rig.Click(rig.Body("sim"));
        rig.Press(PhysicalKey.Delete);
        rig.Picked = Path.Combine(Directory.CreateDirectory(rig.Folder["next"]).FullName, "take2");
        rig.Press(PhysicalKey.S, Rig.Ctrl | RawInputModifiers.Shift);
        Assert.Contains("\"../art/a.png\"", File.ReadAllText(rig.Folder["next/take2.lnst"]));
        Assert.Equal(["take2.lnst", "graph.lnst"], rig.Space.Files.Recent.Select(choice => choice.Name));

        rig.Press(PhysicalKey.Z, Rig.Ctrl);
        Assert.Equal(("../art/a.png", "take2* - Lnst"), (rig.Value("style", "path"), rig.Window.Title));
    }

    [AvaloniaFact]
    public void A_template_is_a_new_graph_and_unsaved_work_is_asked_about_first()
    {
        using var rig = new Rig(Rig.Chain);
        rig.Press(PhysicalKey.N);
        rig.Press(PhysicalKey.N, Rig.Ctrl);
        rig.Click(rig.Find<Button>("Smoke"));
        rig.Press(PhysicalKey.Escape);
        Assert.True(rig.Space.Session.IsDirty);

        rig.Click(rig.Find<Button>("Smoke"));
        rig.Click(rig.Find<Button>("Save"));
        Assert.Contains("\"notes\"", File.ReadAllText(rig.Folder["graph.lnst"]));
        Assert.Equal(("smoke", null), (rig.Space.Session.Name, rig.Document.FilePath));
    }

    [AvaloniaFact]
    public void The_window_stays_open_when_the_save_before_closing_fails()
    {
        using var rig = new Rig { Picked = Path.Combine(Path.GetTempPath(), Guid.NewGuid().ToString(), "g.lnst") };
        rig.Press(PhysicalKey.N);
        rig.Window.Close();
        rig.Press(PhysicalKey.Enter);
        Assert.Equal("The graph was not saved", rig.Space.Prompt.Title);
        rig.Press(PhysicalKey.Enter);
        Assert.True(rig.Window.IsVisible && rig.Space.Session.IsDirty);
    }

    [AvaloniaFact]
    public void A_file_that_another_program_changed_is_not_overwritten_unasked()
    {
        using var rig = new Rig(Rig.Chain);
        File.WriteAllText(rig.Folder["graph.lnst"], Foreign);
        File.SetLastWriteTimeUtc(rig.Folder["graph.lnst"], DateTime.UtcNow.AddMinutes(1));
        rig.Press(PhysicalKey.S, Rig.Ctrl);
        rig.Press(PhysicalKey.Escape);
        Assert.Equal(Foreign, File.ReadAllText(rig.Folder["graph.lnst"]));
    }

    [AvaloniaFact]
    public async Task Work_is_recovered_after_a_crash_but_not_from_a_window_that_is_open()
    {
        using var state = new ScratchFolder();
        using var next = new Rig(stateFolder: state.Path);
        GraphDocument lost;
        using (var crashed = new Rig(Rig.Chain, state.Path))
        {
            crashed.Press(PhysicalKey.N);
            crashed.Space.Autosave.Flush();
            lost = crashed.Document;
            Assert.Empty(next.Space.Autosave.Orphans());
        }

        Task recovery = next.Space.Files.Recover();
        next.Click(next.Find<Button>("Recover"));
        await recovery;
        Assert.Equal((lost.ToText(), lost.FilePath), (next.Document.ToText(), next.Document.FilePath));
        Assert.True(next.Space.Session.IsDirty);
        Assert.Empty(next.Space.Autosave.Orphans());
    }

    [AvaloniaFact]
    public async Task A_dropped_picture_becomes_a_style_and_anything_else_is_explained()
    {
        using var rig = new Rig(Rig.Chain);
        new Picture(1, 1, [1, 1, 1, 1]).WritePng(rig.Folder["white.png"]);
        var data = new DataTransfer();
        data.Add(DataTransferItem.CreateFile(
            (await rig.Window.StorageProvider.TryGetFileFromPathAsync(rig.Folder["white.png"]))!));
        var edited = new TaskCompletionSource();
        rig.Space.Session.Changed += () => edited.TrySetResult();
        rig.Window.DragDrop(rig.At(100, 200), RawDragEventType.DragEnter, data, DragDropEffects.Copy);
        rig.Window.DragDrop(rig.At(100, 200), RawDragEventType.Drop, data, DragDropEffects.Copy);
        await edited.Task.WaitAsync(TimeSpan.FromMinutes(1));
        Assert.Equal("white.png", rig.Value("styleImage", "path"));

        File.WriteAllText(rig.Folder["letter.txt"], "Dear");
        await rig.Space.Drop.Take([rig.Folder["letter.txt"]], default, null);
        Assert.Contains("letter.txt", rig.Space.Status.Text);
    }

    [AvaloniaTheory]
    [InlineData("blender-smoke", "load-simulation")]
    [InlineData("sph-dambreak-2d", "load-particles")]
    public async Task A_dropped_cache_becomes_the_node_that_reads_it(string cache, string type)
    {
        string path = Repository.Corpus(cache);
        using var rig = new Rig();
        await rig.Space.Drop.Take([path], default, null);
        NodeEntry node = rig.Document.Nodes.Single();
        Assert.Equal((type, path), (node.Type, rig.Value(node.Id, "path")));
    }
}
