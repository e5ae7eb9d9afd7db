using System.Diagnostics;
using Avalonia.Controls;
using Lnst.Editor.Editing;
using Lnst.Editor.Inspector;
using Lnst.Editor.Layout;
using Lnst.Editor.Theme;
using Lnst.Nodes;

namespace Lnst.Editor.Tests;

public class ComposingTests
{
    [AvaloniaFact]
    public async Task The_smoke_graph_built_on_an_empty_canvas_runs_alike_here_and_on_the_command_line()
    {
        GraphDocument model = TinySmoke.Document;
        using var rig = new Rig();
        Dictionary<string, Point> places = AutoLayout.Of(model, BuiltIn.Catalogue);
        rig.Editor.FitToScreen(new Rect(0, 0, places.Values.Max(p => p.X) + 200, places.Values.Max(p => p.Y) + 200));
        foreach (NodeEntry node in model.Nodes)
        {
            rig.Add(BuiltIn.Catalogue.Find(node.Type)!.Title, rig.At(places[node.Id]));
            if (node.Bypass)
                rig.Press(PhysicalKey.M);
            foreach ((string name, var value) in node.Parameters)
                Set(rig, Wording.Label(name), NodeParameter.Spell(value));
            rig.Fill("Id", node.Id);
        }

        foreach (NodeEntry node in model.Nodes)
        {
            foreach ((string port, string from) in node.Inputs)
                rig.Drag(rig.Socket(from), rig.Socket(node.Id, port));
        }

        rig.Picked = rig.Folder["built.lnst"];
        rig.Press(PhysicalKey.S, Rig.Ctrl);
        Assert.Equal(Outline(model), Outline(GraphDocument.Load(rig.Picked)));

        rig.Press(PhysicalKey.F5, Rig.Ctrl);
        Assert.Equal((0, ""), await Lnst("run", rig.Picked, "--threads", "1", "--out", rig.Folder["cli"]));
        await rig.Settle();
        string[] written = Directory.GetFiles(rig.Folder["cli/volumes"]);
        Assert.Equal(2, written.Length);
        Assert.All(written, file => Assert.Equal(
            File.ReadAllBytes(file), File.ReadAllBytes(rig.Folder[$"out/built/volumes/{Path.GetFileName(file)}"])));
    }

    [AvaloniaFact]
    public async Task A_second_fluid_gets_a_branch_of_its_own_and_shares_the_style()
    {
        using var rig = new Rig(TinySmoke.Document.WithBypass("preview", true).ToText());
        HashSet<string> shared = [.. rig.Document.Upstream("style"), "network"];
        foreach (string id in rig.Document.Upstream("export").Except(shared))
            rig.Click(rig.Body(id), RawInputModifiers.Shift);
        rig.Press(PhysicalKey.D, Rig.Ctrl);
        rig.Press(PhysicalKey.J, Rig.Ctrl);
        rig.Press(PhysicalKey.Home);
        rig.Click(rig.Body("simulation2"));
        rig.Fill("Length", "1");
        rig.Click(rig.Body("export2"));
        rig.Fill("Name", "volumes/second");
        rig.Click(rig.Find<Button>("Run"));
        await rig.Settle();

        Assert.StartsWith("Ran 2 frames", rig.Space.Status.Text);
        Assert.Equal(
            shared.Order(), rig.Document.Upstream("export").Intersect(rig.Document.Upstream("export2")).Order());
        Assert.Equal(3, Directory.GetFiles(rig.Folder["out"], "*.vdb", SearchOption.AllDirectories).Length);
    }

    [Fact]
    public async Task Without_a_display_the_command_says_so()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Elsewhere there always is one.");
        (int status, string error) = await Lnst("edit");
        Assert.Equal(2, status);
        Assert.StartsWith("lnst: The editor cannot open a window: DISPLAY is not set.", error);
    }

    [Fact]
    public void The_command_line_draws_with_a_Skia_that_needs_no_fontconfig()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Only Linux has two builds of it.");
        string configuration = new DirectoryInfo(AppContext.BaseDirectory).Parent!.Name;
        byte[] library = File.ReadAllBytes(Repository.File($"Lnst.Cli/bin/{configuration}/net10.0/libSkiaSharp.so"));
        Assert.Equal(-1, library.AsSpan().IndexOf("libfontconfig"u8));
    }

    private static void Set(Rig rig, string label, string text)
    {
        // A list that drops down is a window of its own, which the headless pointer does not reach.
        Field field = rig.Space.Inspector.Fields.Single(field => field.Label == label);
        if (field is ChoiceField or FlagField)
            field.Text = text;
        else
            rig.Fill(label, text);
    }

    private static string[] Outline(GraphDocument graph) =>
    [
        .. GraphPlan.Compile(graph, BuiltIn.Catalogue).Nodes.SelectMany(node => (IEnumerable<string>)
        [
            .. node.Parameters.Select(parameter => $"{node.Id}.{parameter.Key.Name}={parameter.Value}"),
            .. node.Inputs.Select(input => $"{node.Id}.{input.Key.Name}<{input.Value.Id}"),
        ]).Order(),
    ];

    private static async Task<(int Status, string Error)> Lnst(params string[] arguments)
    {
        var start = new ProcessStartInfo(Path.Combine(AppContext.BaseDirectory, "lnst"), arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["DISPLAY"] = null },
        };
        using Process lnst = Process.Start(start)!;
        string[] printed =
            await Task.WhenAll(lnst.StandardOutput.ReadToEndAsync(), lnst.StandardError.ReadToEndAsync());
        await lnst.WaitForExitAsync();
        return (lnst.ExitCode, printed[1]);
    }
}
