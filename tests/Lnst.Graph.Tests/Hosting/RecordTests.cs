using System.Text.Json.Nodes;

namespace Lnst.Graph.Tests;

public sealed class RecordTests : IDisposable
{
    /// <summary>Frozen: every later Lnst must repeat it. In it, 'scale' has a default that has since changed.</summary>
    private static readonly string Sample = Repository.File("tests/Lnst.Graph.Tests/Hosting/Samples/run-version1.json");

    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_record_of_version_1_is_repeated_with_the_values_that_it_ran_with()
    {
        var record = RunRecord.Load(Sample);

        RunReport report = record.Graph(TestGraphs.Catalogue).RunWith(new Probe(), new RunOptions
        {
            OutputFolder = scratch.Path,
            Frames = record.Frames,
            RecordName = "run.json",
            Setup = new Dictionary<string, string> { ["device"] = "cpu", ["threads"] = "8" },
            Repeats = record,
        });

        Assert.Equal((7, "2"), (record.Seed, record.Setup["threads"]));
        Assert.Equal(["n=24", "n=26"], report.Nodes[^1].Outputs.Select(File.ReadAllText));
        string warnings = string.Join('\n', report.Messages.Where(m => m.IsWarning).Select(m => m.Text));
        Assert.Contains("node type 'spell-out' was version 2, and is now version 3", warnings);
        Assert.Contains("threads was 2, and is now 8", warnings);
        Assert.Contains("no longer read: /shots/a12/notes.txt.", warnings);
        Assert.DoesNotMatch("device|frames|count.lnst|ResNet", warnings);
    }

    [Fact]
    public void Relative_paths_still_start_from_where_the_graph_was()
    {
        File.WriteAllText(scratch["in.txt"], "precious");
        TestGraphs.SketchIn(scratch.Path, "r read-text path=in.txt", "w write-text text<r")
            .RunWith(new Probe(), new RunOptions { OutputFolder = scratch["deep/out"], RecordName = "run.json" });

        GraphPlan again = RunRecord.Load(scratch["deep/out/run.json"]).Graph(TestGraphs.Catalogue).Compile();

        Assert.Equal(scratch["in.txt"], again.ValueOf("r", "path"));
    }

    [Fact]
    public void A_change_to_the_file_behind_a_linked_input_is_warned_of()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Links need a privilege.");
        File.WriteAllText(scratch["v1.txt"], "one");
        File.CreateSymbolicLink(scratch["in.txt"], "v1.txt");
        GraphDocument graph = TestGraphs.SketchIn(scratch.Path, "r read-text path=in.txt", "w write-text text<r");
        var options = new RunOptions { OutputFolder = scratch["out"], RecordName = "run.json" };
        graph.RunWith(new Probe(), options);
        File.WriteAllText(scratch["v1.txt"], "another");

        var record = RunRecord.Load(scratch["out/run.json"]);
        RunReport again = graph.RunWith(new Probe(), options with { Repeats = record });

        Assert.Contains(again.Messages, message => message.Text.Contains($"size or time: {scratch["in.txt"]}"));
    }

    [Fact]
    public void A_run_that_is_not_admitted_leaves_the_earlier_record()
    {
        File.WriteAllText(scratch["run.json"], "earlier");
        GraphDocument graph = RunRecord.Load(Sample).Graph(TestGraphs.Catalogue);

        Assert.Throws<NodeException>(() => graph.RunWith(new Probe(), new RunOptions
        {
            OutputFolder = scratch.Path,
            RecordName = "run.json",
            Admit = _ => throw new NodeException("Too large."),
        }));

        Assert.Equal("earlier", File.ReadAllText(scratch["run.json"]));
    }

    [Theory]
    [InlineData("version", "2", "reads up to 1")]
    [InlineData("seed", "\"x\"", "damaged")]
    [InlineData("frames", "\"9-1\"", "damaged")]
    [InlineData("inputs", "[{}]", "lacks a key")]
    [InlineData("setup", "null", "damaged")]
    [InlineData("graph", "3", "damaged")]
    public void A_newer_or_damaged_record_is_refused_by_name(string key, string json, string message)
    {
        JsonNode record = JsonNode.Parse(File.ReadAllText(Sample))!;
        record[key] = JsonNode.Parse(json);
        File.WriteAllText(scratch["run.json"], record.ToJsonString());

        Assert.Matches(
            $"run.json: .*{message}", Assert.Throws<GraphException>(() => RunRecord.Load(scratch["run.json"])).Message);
    }
}
