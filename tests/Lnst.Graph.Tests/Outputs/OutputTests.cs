using System.Text.Json.Nodes;

namespace Lnst.Graph.Tests;

public sealed class OutputTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    public OutputTests() => File.WriteAllText(scratch["in.txt"], "precious");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_report_and_the_record_say_what_was_read_asked_and_written()
    {
        var probe = new Probe
        {
            OnCall = (context, phase, frame) =>
            {
                if (phase == "open")
                    context.DeclareInput(scratch["in.txt"]);
                if (phase == "frame")
                    context.Measure(frame, "loss", frame == 2 ? double.NaN : context.Seed);
                if (frame == 2)
                    context.Warn("thin");
            },
        };

        RunReport report = Run("out", probe, "n count range=1-2", "s spell-out someNumber<n", "w write-text text<s");

        Assert.Equal([scratch["out/text/1.txt"], scratch["out/text/2.txt"]], report.Nodes[^1].Outputs);
        Assert.Equal("n=2", File.ReadAllText(scratch["out/text/2.txt"]));
        JsonNode record = Record();
        Assert.Equal(("done", "1-2", 7), ((string?)record["status"], (string?)record["frames"], (int?)record["seed"]));
        Assert.Equal(
            (scratch["in.txt"], 8), ((string?)record["inputs"]![0]!["path"], (int?)record["inputs"]![0]!["bytes"]));
        Assert.Equal("thin", (string?)record["messages"]![0]!["warning"]);
        Assert.Equal("""{"1":7,"2":"NaN"}""", record["nodes"]!["n"]!["measurements"]!["loss"]!.ToJsonString());
        Assert.Equal("as-written", (string?)record["nodes"]!["s"]!["parameters"]!["letterCase"]);
        Assert.Equal("""["text/1.txt","text/2.txt"]""", record["nodes"]!["w"]!["outputs"]!.ToJsonString());
        Assert.Equal(3, GraphDocument.Parse(record["graph"]!.ToJsonString()).Compile().Nodes.Count);
        Assert.Equal([scratch["out/run.json"]], Directory.GetFiles(scratch["out"]));
    }

    [Fact]
    public void The_record_says_running_and_then_how_the_run_failed()
    {
        var probe = new Probe
        {
            OnCall = (_, _, frame) =>
            {
                if (frame == 2)
                    throw new NodeException($"it was {Record()["status"]}.");
            },
        };

        Assert.Throws<NodeException>(() => Run("out", probe, "n count", "c collect a<n"));

        Assert.Equal("failed", (string?)Record()["status"]);
        Assert.EndsWith("frame 2: it was running.", (string?)Record()["error"]);
    }

    [Theory]
    [InlineData("../escaped.txt")]
    [InlineData("deep/../../escaped.txt")]
    [InlineData("/escaped.txt")]
    [InlineData(".")]
    public void A_name_outside_the_output_folder_is_refused(string name)
    {
        Assert.Contains("inside the output folder", Refusal("out", $"w write-text text<r name={name}"));
        Assert.False(File.Exists(scratch["escaped.txt"]));
    }

    [Fact]
    public void An_input_is_never_overwritten()
    {
        Assert.Contains("would overwrite its own input", Refusal(".", "w write-text text<r name=in.txt"));
        Assert.Equal("precious", File.ReadAllText(scratch["in.txt"]));
    }

    [Theory]
    [InlineData("out", "linked", "..", "linked/in.txt")]
    [InlineData("out", "alias.txt", "../in.txt", "alias.txt")]
    [InlineData(".", "out", ".", "in.txt")]
    public void An_input_is_not_overwritten_through_a_link(string folder, string link, string target, string name)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Making links needs a privilege on Windows.");
        Directory.CreateDirectory(scratch[folder]);
        File.CreateSymbolicLink(scratch[$"{folder}/{link}"], target);

        Assert.Contains("would overwrite its own input", Refusal("out", $"w write-text text<r name={name}"));
        Assert.Equal("precious", File.ReadAllText(scratch["in.txt"]));
    }

    [Fact]
    public void The_record_does_not_overwrite_the_graph()
    {
        TestGraphs.Sketch("n count", "c collect a<n").Save(scratch["run.json"]);
        var options = new RunOptions { OutputFolder = scratch.Path, RecordName = "run.json" };

        Assert.Throws<NodeException>(() => GraphDocument.Load(scratch["run.json"]).RunWith(new Probe(), options));
        Assert.Equal(2, GraphDocument.Load(scratch["run.json"]).Nodes.Count);
    }

    [Fact]
    public void Two_nodes_cannot_write_one_file() =>
        Assert.Matches("'w[12]' already writes", Refusal("out", "w1 write-text text<r", "w2 write-text text<r"));

    [Fact]
    public void An_output_folder_that_cannot_be_made_is_reported_before_any_frame()
    {
        var probe = new Probe();

        var fault = Assert.Throws<NodeException>(() => Run("in.txt/out", probe, "n count", "c collect a<n"));

        Assert.Contains("Choose another output folder", fault.Message);
        Assert.Empty(probe.NodesIn("frame"));
    }

    private JsonNode Record() => JsonNode.Parse(File.ReadAllText(scratch["out/run.json"]))!;

    private string Refusal(string folder, params string[] sinks) =>
        Assert.Throws<NodeException>(() => Run(folder, new Probe(), ["r read-text path=in.txt", .. sinks])).Message;

    private RunReport Run(string folder, Probe probe, params string[] lines) =>
        TestGraphs.SketchIn(scratch.Path, lines)
            .RunWith(probe, new RunOptions { OutputFolder = scratch[folder], RecordName = "run.json", Seed = 7 });
}
