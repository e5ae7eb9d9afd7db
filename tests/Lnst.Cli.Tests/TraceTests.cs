using System.Text.Json.Nodes;

namespace Lnst.Cli.Tests;

public sealed class TraceTests : IDisposable
{
    private readonly LnstProcess lnst = TinyGraph.Prepare();

    public void Dispose() => lnst.Dispose();

    [Fact]
    public void The_timeline_keeps_the_rules_of_the_format_and_shows_frames_overlap()
    {
        lnst.Run("run", TinyGraph.Name, "--set", "length=8", "--threads", "2", "--trace", "new/t.json").Succeeded();

        ILookup<string, JsonNode> events = Events("new/t.json");
        Assert.Equal(["C", "M", "X", "b", "e"], events.Select(kind => kind.Key).Order(StringComparer.Ordinal));
        Assert.Equal(
            Enumerable.Range(1, 8),
            events["X"].Where(slice => (string?)slice["name"] == "view")
                .Select(slice => (int)slice["args"]!["frame"]!));
        foreach (IGrouping<int, JsonNode> thread in events["X"].GroupBy(slice => (int)slice["tid"]!))
        {
            Assert.Contains(events["M"], m => (int)m["tid"]! == thread.Key && (string?)m["name"] == "thread_name");
            Assert.All(
                thread.Zip(thread.Skip(1)),
                pair => Assert.True(Time(pair.First) + (double)pair.First["dur"]! <= Time(pair.Second), $"{pair}"));
        }

        double Edge(string phase, int frame) => Time(events[phase].Single(e => (string?)e["id"] == $"0x{frame}"));
        Assert.Contains(Enumerable.Range(1, 7), frame => Edge("b", frame + 1) < Edge("e", frame));
        Assert.Contains(
            events["C"], c => (string?)c["name"] == "node.queue.depth sim" && (double)c["args"]!["value"]! >= 1);
    }

    [Fact]
    public void A_run_that_fails_leaves_its_timeline_too()
    {
        File.WriteAllText(lnst.Folder["v"], "A file where the export wants a folder.");
        lnst.Run("run", TinyGraph.Name, "--out", ".", "--trace", "t.json").Refusal();

        Assert.Contains(Events("t.json")["X"], slice => $"{slice["args"]!["error"]}".Contains("Cannot write"));
    }

    [Theory]
    [InlineData("tiny.lnst", "ends in .json")]
    [InlineData("out/tiny/run.json", "not run.json")]
    [InlineData("notes.json", "is not a trace")]
    [InlineData("notes.json/t.json", "cannot write the trace")]
    public void No_other_file_is_overwritten(string name, string message)
    {
        File.WriteAllText(lnst.Folder["notes.json"], "precious");

        Assert.Contains(message, lnst.Run("run", TinyGraph.Name, "--trace", name).Refusal());
        Assert.Equal("precious", File.ReadAllText(lnst.Folder["notes.json"]));
    }

    private static double Time(JsonNode happening) => (double)happening["ts"]!;

    private ILookup<string, JsonNode> Events(string file) => JsonNode.Parse(File.ReadAllText(lnst.Folder[file]))!
        ["traceEvents"]!.AsArray().ToLookup(happening => (string)happening!["ph"]!, happening => happening!);
}
