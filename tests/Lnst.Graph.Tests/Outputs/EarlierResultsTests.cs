using System.Text.Json.Nodes;

namespace Lnst.Graph.Tests;

public sealed class EarlierResultsTests : IDisposable
{
    private static readonly NodeCatalogue Catalogue =
        NodeCatalogue.FromTypes(typeof(Lines), typeof(Join), typeof(Keep));

    private readonly ScratchFolder scratch = new();

    public EarlierResultsTests()
    {
        File.WriteAllText(scratch["a.txt"], "a");
        File.WriteAllText(scratch["b.txt"], "b");
    }

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Another_inputs_whole_sequence_is_kept_with_its_record_before_anything_is_written()
    {
        Run("a.txt", "1-3");
        string? atWarning = null;

        NodeMessage warning = Assert.Single(Run("b.txt", "1-2", adjust: options => options with
        {
            Observer = happening => atWarning ??= happening is NodeMessage ? Listing("out/f") : null,
        }));

        Assert.True(warning.IsWarning);
        Assert.Contains($"input ({scratch["a.txt"]}). They are now in {scratch["out/earlier/1"]}", warning.Text);
        Assert.Equal(("", "b bb", "a aa aaa"), (atWarning, Listing("out/f"), Listing("out/earlier/1/f")));
        Assert.Equal("1-3", $"{RunRecord.Load(scratch["out/earlier/1/run.json"]).Frames}");
        Assert.Empty(Run("b.txt", "1-2"));
        Assert.Single(Run("a.txt", "1"));
        Assert.Equal("b bb", Listing("out/earlier/2/f"));
    }

    [Fact]
    public void A_run_that_is_refused_moves_nothing_and_is_told_of_no_room_to_gain()
    {
        Run("a.txt", "1-2");

        var refusal = Assert.Throws<NodeException>(() => Run("b.txt", "1-2", adjust: options => options with
        {
            Admit = run => throw new NodeException($"{run.Nodes[^1].ExistingOutputs().Count} to replace"),
        }));

        Assert.Equal(("0 to replace", "a aa"), (refusal.Message, Listing("out/f")));
    }

    [Fact]
    public void Results_under_other_names_stay_and_are_remembered()
    {
        Run("a.txt", "1-2");

        Assert.Empty(Run("b.txt", "1-2", name: "f/other2"));

        Assert.Empty(Run("a.txt", "1-2"));
        Assert.Equal("a aa b bb", Listing("out/f"));
    }

    [Theory]
    [InlineData("1-3", "4-6")]
    [InlineData("-3--1", "0-2")]
    public void A_second_range_is_warned_of_whichever_is_run_again(string first, string second)
    {
        Run("a.txt", first);

        NodeMessage warning = Assert.Single(Run("a.txt", second));

        Assert.True(warning.IsWarning);
        Assert.Matches($"frames {first} .* another run, .* jump .* frames {second}.*`lnst farm`", warning.Text);
        Assert.Contains($"The files of frames {second} ", Assert.Single(Run("a.txt", first)).Text);
    }

    [Fact]
    public void Another_inputs_frames_that_are_not_in_the_way_stay_with_a_warning()
    {
        Run("a.txt", "1-2");

        Assert.Matches("frames 1-2 .* another input .* another --out", Assert.Single(Run("b.txt", "3")).Text);
        Assert.Equal("a aa b", Listing("out/f"));
    }

    [Theory]
    [InlineData("1-3", "1-3")]
    [InlineData("1-3", "1-6")]
    [InlineData("1-6", "1-3")]
    public void The_same_frames_or_more_or_only_the_first_are_no_mixture(string first, string second)
    {
        Run("a.txt", first);

        Assert.Empty(Run("a.txt", second));
    }

    [Fact]
    public void Ranges_of_a_graph_that_carries_nothing_over_fit_together()
    {
        Run("a.txt", "1-3", carries: false);

        Assert.Empty(Run("a.txt", "4-6", carries: false));
    }

    [Fact]
    public void Other_settings_replace_with_a_report_and_are_warned_of_only_where_they_mix()
    {
        Run("a.txt", "1-3");

        Assert.False(Assert.Single(Run("a.txt", "1-3", seed: 1)).IsWarning);
        Assert.Contains("frames 3 ", Assert.Single(Run("a.txt", "1-2", seed: 2), message => message.IsWarning).Text);
        Assert.False(Directory.Exists(scratch["out/earlier"]));
    }

    [Fact]
    public void A_broken_run_resumes_quietly_but_does_not_vouch_for_files_that_it_never_replaced()
    {
        RunOptions Breaking(RunOptions options) => options with
        {
            Observer = happening =>
            {
                if (happening is NodeStarted { NodeId: "save", Frame: 3 })
                    throw new NodeException("Broken.");
            },
        };
        Assert.Throws<NodeException>(() => Run("a.txt", "1-4", adjust: Breaking));
        Assert.Empty(Run("a.txt", "1-4"));

        Assert.Throws<NodeException>(() => Run("a.txt", "1-4", seed: 1, adjust: Breaking));

        Assert.Contains(Run("a.txt", "1-2", seed: 1), message => message.IsWarning);
    }

    [Theory]
    [InlineData("a.txt", false)]
    [InlineData("b.txt", true)]
    public void A_record_that_lists_no_results_still_tells_its_input(string input, bool isKept)
    {
        Run("a.txt", "1-2");
        JsonObject record = JsonNode.Parse(File.ReadAllText(scratch["out/run.json"]))!.AsObject();
        Assert.True(record.Remove("results"));
        File.WriteAllText(scratch["out/run.json"], record.ToJsonString());

        Assert.Equal(isKept, Assert.Single(Run(input, "1-2")).IsWarning);
        Assert.Equal(isKept, Directory.Exists(scratch["out/earlier"]));
    }

    [Theory]
    [InlineData("{")]
    [InlineData("[]")]
    [InlineData("""{ "results": [null, { "files": 3 }] }""")]
    public void Files_that_no_record_accounts_for_are_kept(string record)
    {
        Run("a.txt", "1-2");
        File.WriteAllText(scratch["out/run.json"], record);

        Assert.Contains("not on record", Assert.Single(Run("b.txt", "1-2")).Text);
        Assert.Equal("a aa", Listing("out/earlier/1/f"));
    }

    [Fact]
    public void A_file_that_the_run_reads_is_never_moved()
    {
        Run("a.txt", "1-2");

        Run("out/f/n_2.txt", "1");

        Assert.Equal(("aa aa", "a"), (Listing("out/f"), Listing("out/earlier/1/f")));
    }

    private string Listing(string folder) =>
        string.Join(' ', Directory.GetFiles(scratch[folder]).Order(StringComparer.Ordinal).Select(File.ReadAllText));

    private IReadOnlyList<NodeMessage> Run(
        string input, string frames, string name = "f/n", int seed = 0, bool carries = true,
        Func<RunOptions, RunOptions>? adjust = null)
    {
        GraphDocument graph = TestGraphs.SketchIn(
            scratch.Path,
            $"read lines path={input}",
            $"join join text<read {(carries ? "" : "bypass")}",
            $"save save text<join name={name}");
        var options = new RunOptions
        {
            OutputFolder = scratch["out"],
            Frames = FrameSelection.Parse(frames),
            RecordName = "run.json",
            Seed = seed,
            FramesInFlight = 1,
        };
        return GraphPlan.Compile(graph, Catalogue)
            .Run(adjust?.Invoke(options) ?? options, TestContext.Current.CancellationToken).Messages;
    }

    [Node("lines", "Text")]
    internal sealed class Lines : SourceNode<string>
    {
        [Parameter(Path = PathKind.File)]
        public string Path { get; init; } = "";

        protected override IReadOnlyList<int> Frames => [.. Enumerable.Range(-3, 10)];

        protected override string Read(int frame) => File.ReadAllText(Path);
    }

    [Node("join", "Text")]
    internal sealed class Join : SequentialNode<string, string>
    {
        public required Input<string> Text { get; init; }

        protected override (string Result, string State) Process(Frame frame, string? previous) =>
            (previous + frame.Get(Text), previous + frame.Get(Text));
    }

    [Node("save", "Text")]
    internal sealed class Keep : StoredSinkNode
    {
        public required Input<string> Text { get; init; }

        [Parameter]
        public string Name { get; init; } = "";

        protected override IEnumerable<string> FilesOf(int frame) =>
            [Context.OutputPath($"{Name}_{frame}.txt")];

        protected override void Write(Frame frame) =>
            File.WriteAllText(FilesOf(frame.Number).Single(), frame.Get(Text));
    }
}
