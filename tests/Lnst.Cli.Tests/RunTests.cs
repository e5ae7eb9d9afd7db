using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;

namespace Lnst.Cli.Tests;

public sealed class RunTests : IDisposable
{
    private readonly LnstProcess lnst = TinyGraph.Prepare();

    public void Dispose() => lnst.Dispose();

    [Fact]
    public void The_summary_repeats_that_another_runs_frames_are_in_the_folder()
    {
        Assert.DoesNotContain("warning", lnst.Run("run", TinyGraph.Name, "--frames", "1").Succeeded().Output);

        Outcome second = lnst.Run("run", TinyGraph.Name, "--frames", "2-3").Succeeded();

        Assert.Contains("warning: output: The files of frames 1 ", second.Error);
        Assert.Matches(@"Done in [\s\S]*warnings before[^\n]*\n  output: .*`lnst farm`", second.Output);
    }

    [Fact]
    public void A_run_prints_plain_progress_the_time_per_node_and_where_the_results_are()
    {
        Outcome run = lnst.Run("run", TinyGraph.Name).Succeeded();

        Assert.Contains("3 frames: 1-3\n", run.Output);
        Assert.Contains("Progress: 100% (3 of 3 frames done)\n", run.Output);
        Assert.Matches(@"\nview +\d+\.\d\d +\d+\.\d{3}\n", run.Output);
        Assert.Matches(@"The results are in .*out.tiny\n", run.Output);
        Assert.Matches(@"\n  v.d\S*1\.vdb to d\S*3\.vdb \(3 files\)\n", run.Output);
        Assert.DoesNotContain('\u001b', run.Output);
        Assert.Equal("", run.Error);
        Assert.Equal(3, Directory.GetFiles(lnst.Folder["out/tiny/v"]).Length);
        Assert.Equal("done", (string?)Record("out/tiny")["status"]);
    }

    [Fact]
    public void The_options_reach_the_run_and_its_record()
    {
        const string Folder = "my $HOME [shots] ü";
        lnst.Run(
            "run", TinyGraph.Name, "--out", Folder, "--set", "length=6", "--set", "preview.bypass=true",
            "--frames", "2-99x2", "--seed", "5", "--threads", "1", "--device", "cpu", "--kernels", "tensor")
            .Succeeded();

        JsonNode record = Record(Folder);
        Assert.Equal(("2-6x2", 5), ((string?)record["frames"], (int?)record["seed"]));
        Assert.Matches("cpu.*1 thread.*tensor", (string?)record["host"]!["compute"]);
        Assert.Equal(["sim", "export"], record["nodes"]!.AsObject().Select(node => node.Key));
        Assert.Equal(3, Directory.GetFiles(lnst.Folder[$"{Folder}/v"]).Length);
    }

    [Fact]
    public void Neither_a_German_locale_nor_pipelining_changes_a_byte()
    {
        string[] run = ["run", TinyGraph.Name, "--no-cache", "--set", "sim.buoyancy=1.5", "--out"];
        lnst.Run([.. run, "plain"]).Succeeded();
        lnst.Variables["LC_ALL"] = "de_DE.UTF-8";

        string output = lnst.Run([.. run, "german", "--frames-in-flight", "1"]).Succeeded().Output;

        IEnumerable<byte[]> Volumes(string folder) =>
            Directory.GetFiles(lnst.Folder[$"{folder}/v"]).Order().Select(File.ReadAllBytes);
        Assert.Equal(Volumes("plain"), Volumes("german"));
        Assert.Matches(@"\nview +\d+\.\d\d ", output);
    }

    [Fact]
    public void A_terminal_gets_a_bar_in_place_of_the_lines()
    {
        // Spectre draws nothing live where it detects a build server.
        Assert.SkipWhen(Environment.GetEnvironmentVariable("GITHUB_ACTIONS") is not null, "This is a build server.");
        string screen = lnst.RunOnTerminal("run", TinyGraph.Name).Succeeded().Output;

        Assert.Contains("\u001b[?25l", screen);
        Assert.DoesNotContain("Progress:", screen);
        Assert.Contains("The results are in", screen);
    }

    [Theory]
    [InlineData("INT")]
    [InlineData("TERM")]
    public void A_signal_ends_the_run_with_status_130_and_only_whole_files(string signal)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The test sends POSIX signals.");
        Assert.SkipWhen(signal == "INT" && IgnoresInterrupt(), "A background job's children ignore SIGINT.");
        bool sent = false;

        Outcome run = lnst.Watch(["run", TinyGraph.Name, "--set", "length=3000"], (process, line) =>
        {
            if (sent || !line.Contains("(2 of"))
                return;
            sent = true;
            Send(signal, process);
        });

        Assert.Equal(130, run.Status);
        Assert.StartsWith("lnst: interrupted", run.Error);
        JsonNode record = Record("out/tiny");
        Assert.Equal("interrupted", (string?)record["status"]);
        string[] recorded =
        [
            .. record["nodes"]!.AsObject().SelectMany(node => node.Value!["outputs"]!.AsArray())
                .Select(file => lnst.Folder[$"out/tiny/{file}"]),
        ];
        Assert.Equal(
            recorded.Append(lnst.Folder["out/tiny/run.json"]).Order(),
            Directory.GetFiles(lnst.Folder["out"], "*", SearchOption.AllDirectories).Order());
        lnst.Run("info", recorded.Last(file => file.EndsWith(".vdb", StringComparison.Ordinal))).Succeeded();
    }

    [Fact]
    public void A_signal_ends_a_run_whose_node_never_returns()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The test sends POSIX signals.");
        File.WriteAllText(lnst.Folder["stall.lnst"], """
            { "version": 1, "nodes": {
              "pattern": { "type": "pattern" },
              "stall": { "type": "never-returns", "inputs": { "value": "pattern" } } } }
            """);
        string[] arguments = ["run", "stall.lnst", "--plugin", Repository.Built("tests/Stall", "Stall.dll")];
        lnst.Variables["LNST_EXIT_WAIT"] = "3";

        Outcome run = lnst.Watch(arguments, (process, line) =>
        {
            if (line.Contains("Stalled."))
                Send("TERM", process);
        });

        Assert.Equal(130, run.Status);
        Assert.Contains("lnst: interrupted", run.Error);
        Assert.Equal("running", (string?)Record("out/stall")["status"]);
        lnst.Variables["LNST_EXIT_WAIT"] = "soon";
        Assert.Contains("LNST_EXIT_WAIT is 'soon'", lnst.Run(arguments).Refusal());
    }

    [Fact]
    public void A_run_does_not_overwrite_the_cache_it_reads()
    {
        lnst.Run("run", TinyGraph.Name, "--out", "shot").Succeeded();
        string first = Directory.GetFiles(lnst.Folder["shot/v"]).Order().First();
        DateTime written = File.GetLastWriteTimeUtc(first);

        Outcome again = lnst.Run("run", TinyGraph.Name, "--set", "load.path=shot/v", "--out", "shot");

        Assert.Contains("would overwrite its own input", again.Error);
        Assert.Equal((2, written), (again.Status, File.GetLastWriteTimeUtc(first)));
    }

    [Fact]
    public void A_damaged_frame_is_named_and_is_the_inputs_fault()
    {
        lnst.Run("run", TinyGraph.Name, "--out", "shot").Succeeded();
        string last = Directory.GetFiles(lnst.Folder["shot/v"]).Order().Last();
        File.WriteAllBytes(last, File.ReadAllBytes(last)[..200]);

        Outcome run = lnst.Run("run", TinyGraph.Name, "--set", "load.path=shot/v");

        Assert.Equal(2, run.Status);
        Assert.Matches($"lnst: .*node 'load'.*{Path.GetFileName(last)}", run.Error);
    }

    private static void Send(string signal, Process to)
    {
        using var kill = Process.Start("sh", ["-c", $"kill -{signal} {to.Id}"]);
        kill.WaitForExit();
    }

    private static bool IgnoresInterrupt()
    {
        string mask = File.ReadLines("/proc/self/status").Single(line => line.Contains("SigIgn:")).Split('\t')[1];
        return (ulong.Parse(mask, NumberStyles.HexNumber, CultureInfo.InvariantCulture) & 0b10) != 0;
    }

    private JsonNode Record(string folder) => JsonNode.Parse(File.ReadAllText(lnst.Folder[$"{folder}/run.json"]))!;
}
