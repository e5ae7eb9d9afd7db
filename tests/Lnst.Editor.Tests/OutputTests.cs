using Avalonia.Controls;

namespace Lnst.Editor.Tests;

public sealed class OutputTests : IDisposable
{
    private readonly Rig rig = new(Rig.Chain);

    public void Dispose() => rig.Dispose();

    [AvaloniaTheory]
    [InlineData("next.lnst")]
    [InlineData("next.lnstb")]
    public async Task The_options_of_a_run_are_saved_with_their_graph_and_stay_out_of_the_next(string name)
    {
        rig.Fill("Frames to run", "2-3");
        rig.Find<ComboBox>("Quality").SelectedItem = "draft";
        rig.Fill("Output folder", "takes/a");
        rig.Fill("Seed", "5");
        rig.Space.Session.SaveAs(rig.Folder[name]);

        rig.Space.Files.Show(GraphDocument.Load(rig.Folder["graph.lnst"]));
        await rig.Preview(Rig.Ctrl);
        rig.Space.Files.Show(GraphDocument.Load(rig.Folder[name]));
        await rig.Preview(Rig.Ctrl);

        Assert.Equal(("1-3", "default", 0), OptionsOf("out/graph"));
        Assert.Equal(("2-3", "draft", 5), OptionsOf("takes/a"));
    }

    [AvaloniaFact]
    public void An_option_that_is_refused_or_back_at_its_default_leaves_the_file_as_it_was()
    {
        rig.Fill("Frames to run", "9-1");
        rig.Fill("Seed", "-1");
        Assert.Contains("whole number", rig.Space.Inspector.Fields.Single(field => field.Label == "Seed").Error);
        Assert.False(rig.Space.Session.IsDirty);

        rig.Fill("Seed", "5");
        Assert.Contains("\"seed\": 5", rig.Document.ToText());
        rig.Fill("Seed", "0");
        Assert.Equal(Rig.Chain, rig.Document.ToText());
    }

    [AvaloniaFact]
    public async Task Run_asks_before_it_replaces_files_and_only_then()
    {
        byte[][] Files() => [.. Directory.GetFiles(rig.Folder["out"], "*", SearchOption.AllDirectories)
            .Order().Select(File.ReadAllBytes)];
        await rig.Preview(Rig.Ctrl);
        byte[][] first = Files();
        rig.Space.Session.Apply("", graph => graph.WithParameter("render", "azimuth", 40));

        await rig.RunOver("Cancel");
        Assert.Contains("replace 4 files", rig.Space.Prompt.Text);
        Assert.Equal(first, Files());
        Assert.False(rig.Space.Runner.IsBusy || rig.Space.Problems.HasErrors);

        await rig.RunOver("Overwrite");
        Assert.NotEqual(first[0], Files()[0]);
    }

    [AvaloniaFact]
    public async Task The_output_folder_reaches_the_file_manager_as_one_untouched_argument()
    {
        const string Awkward = "-it's \"$HOME\" `id` $(id); ü";
        if (!OperatingSystem.IsLinux())
            throw Xunit.Sdk.SkipException.ForSkip("The stand-in is for xdg-open.");
        File.WriteAllText(rig.Folder["xdg-open"], "#!/bin/sh\nprintf '%s|' \"$@\" > \"$0.log\"\n");
        File.SetUnixFileMode(rig.Folder["xdg-open"], UnixFileMode.UserRead | UnixFileMode.UserExecute);
        async Task Open(string searchPath)
        {
            string? usual = Environment.GetEnvironmentVariable("PATH");
            Environment.SetEnvironmentVariable("PATH", searchPath);
            try
            {
                rig.Click(rig.Find<Button>("Open the output folder"));
                await rig.Space.Files.OpenOutputCommand.ExecutionTask!;
            }
            finally
            {
                Environment.SetEnvironmentVariable("PATH", usual);
            }
        }

        rig.Fill("Output folder", Awkward);
        await Open(rig.Folder.Path);
        Assert.EndsWith("Run the graph first.", rig.Space.Status.Text);
        Directory.CreateDirectory(rig.Folder[Awkward]);
        await Open(rig.Folder.Path);
        Assert.Equal($"{rig.Folder[Awkward]}|", File.ReadAllText(rig.Folder["xdg-open.log"]));
        await Open(rig.Folder["nothing"]);
        Assert.StartsWith("xdg-open cannot be started.", rig.Space.Status.Text);
    }

    private (string?, string, int) OptionsOf(string folder)
    {
        var record = RunRecord.Load(rig.Folder[$"{folder}/run.json"]);
        return (record.Frames?.ToString(), record.Setup["quality"], record.Seed);
    }
}
