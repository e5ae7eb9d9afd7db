using static Lnst.Graph.Tests.TestGraphs;

namespace Lnst.Graph.Tests;

public sealed class GroupTests : IDisposable
{
    private const string Soften = """
        { 'version': 2,
          'parameters': { 'width': { 'targets': ['blur.reach'] } },
          'nodes': {
            'in': { 'type': 'group-input' },
            'blur': { 'type': 'blur', 'parameters': { 'reach': 2 }, 'inputs': { 'a': 'in' } }, // A comment.
            'sum': { 'type': 'accumulate', 'inputs': { 'a': 'blur' } },
            'summed': { 'type': 'group-output', 'inputs': { 'value': 'sum' } },
            'blurred': { 'type': 'group-output', 'inputs': { 'value': 'blur' } },
        } }
        """;

    private const string Reader = """
        { 'version': 2,
          'parameters': { 'file': { 'targets': ['read.path'] } },
          'nodes': {
            'read': { 'type': 'read-text', 'parameters': { 'path': 'note.txt' } },
            'write': { 'type': 'write-text', 'inputs': { 'text': 'read' } } } }
        """;

    private readonly ScratchFolder scratch = new();

    public GroupTests() => Write("lib/soften.lnst", Soften);

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("'lib/soften.lnst'", "g", "sum")]
    [InlineData("'lib/soften.lnst'", "g.blurred", "blur")]
    [InlineData(Soften, "g.summed", "sum")]
    public void A_group_gives_the_values_and_the_cache_keys_of_its_nodes(string group, string wire, string source)
    {
        (string[] Keys, Probe Probe) Run(GraphDocument graph)
        {
            (var events, var probe) = (new List<RunEvent>(), new Probe());
            using var cache = new ResultCache(1 << 20, _ => 1);
            graph.RunWith(probe, new RunOptions { Cache = cache, Observer = events.Add });
            return ([.. events.OfType<NodeKeyed>().Select(keyed => keyed.Key).Order()], probe);
        }

        var plain = Run(Sketch("n count", "blur blur a<n reach=2", "sum accumulate a<blur", $"end collect a<{source}"));
        var grouped = Run(Using($"'group': {group}", wire));

        Assert.Equal(5, plain.Probe.WrittenBy("end").Length);
        Assert.Equal(plain.Probe.WrittenBy("end"), grouped.Probe.WrittenBy("end"));
        Assert.NotEmpty(plain.Keys);
        Assert.Equal(plain.Keys, grouped.Keys);
        Assert.Contains("g/blur", grouped.Probe.NodesIn("frame"));
    }

    [Theory]
    [InlineData("", 2)]
    [InlineData("'width': 3", 3)]
    [InlineData("'blur.reach': 4, 'width': 3", 4)]
    [InlineData("'blur.reach': null", 1)]
    public void The_group_nodes_values_override_the_groups(string values, int reach) =>
        Assert.Equal(reach, Softened($"'parameters': {{ {values} }}").Compile().ValueOf("g/blur", "reach"));

    [Theory]
    [InlineData("g.width")]
    [InlineData("g/blur.reach")]
    [InlineData("blur.reach")]
    public void A_setting_reaches_into_a_group_and_leaves_it_a_group(string name)
    {
        GraphDocument set = Softened("'parameters': { 'blur.reach': 4 }").WithSettings(Catalogue, [$"{name}=7"]);

        Assert.Equal(7, set.Compile().ValueOf("g/blur", "reach"));
        Assert.Equal(("7", 3), (set.SettingOf(Catalogue, name), set.Nodes.Count));
        Assert.False(set.Compile().Ignores($"{name}=7"));
    }

    [Fact]
    public void Nested_groups_keep_their_own_values_and_an_ambiguous_name_is_refused()
    {
        Write("twice.lnst", """
            { 'version': 2, 'parameters': { 'late': { 'targets': ['b.width'] } }, 'nodes': {
              'in': { 'type': 'group-input' },
              'a': { 'type': 'group', 'group': 'lib/soften.lnst', 'inputs': { 'in': 'in' } },
              'b': { 'type': 'group', 'group': 'lib/soften.lnst', 'inputs': { 'in': 'a' },
                     'parameters': { 'blur.reach': 9 } },
              'out': { 'type': 'group-output', 'inputs': { 'value': 'b' } } } }
            """);
        GraphDocument graph = Using("'group': 'twice.lnst', 'parameters': { 'late': 5 }");

        GraphPlan plan = graph.Compile();
        var refusal = Assert.Throws<GraphException>(() => graph.WithSettings(Catalogue, ["blur.reach=3"]));

        Assert.Equal((2, 5), (plan.ValueOf("g/a/blur", "reach"), plan.ValueOf("g/b/blur", "reach")));
        Assert.Contains("Choose from: g/a/blur, g/b/blur.", refusal.Message);
        Assert.Equal(3, graph.WithSettings(Catalogue, ["a/blur.reach=3"]).Compile().ValueOf("g/a/blur", "reach"));
    }

    [Fact]
    public void A_bypassed_group_passes_its_input_on() => Assert.Equal(
        ["n", "end"], Softened().WithSettings(Catalogue, ["g.bypass=true"]).Compile().Nodes.Select(node => node.Id));

    [Theory]
    [InlineData("'group': 'lib/soften.lnst', 'parameters': { 'width': 99 }", "g", "g/blur", "from 0 to 16")]
    [InlineData("'group': 'lib/soften.lnst', 'parameters': { 'widht': 1 }", "g", "g", "Did you mean 'width'?")]
    [InlineData("'group': 'lib/soften.lnst', 'parameters': { 'blr.reach': 1 }", "g", "g", "Did you mean 'blur'?")]
    [InlineData("'group': 'lib/soften.lnst', 'parameters': { 'blur.bypass': 1 }", "g", "g", "true or false")]
    [InlineData("'group': 'lib/soften.lnst', 'paramters': { 'width': 1 }", "g", "g", "Did you mean \"parameters\"?")]
    [InlineData("'group': 'lib/soften.lnst', 'width': 1", "g", "g", "has no effect here")]
    [InlineData("'group': 'lib/soften.lnst'", "g.blured", "end", "Did you mean 'blurred'?")]
    [InlineData("'group': 'lib/softn.lnst'", "g", "g", "no such file. Did you mean 'soften.lnst'?")]
    [InlineData("'group': 5", "g", "g", "must be the path of a group file")]
    [InlineData("'group': { 'nodes': 5 }", "g", "g", "must be an object")]
    [InlineData("'group': 'graph.lnst'", "g", "g", "includes itself: graph.lnst -> graph.lnst")]
    public void A_fault_names_its_path(string keys, string wire, string path, string message)
    {
        GraphFault fault = Using(keys, wire).Faults()[0];

        Assert.Equal(path, fault.NodeId);
        Assert.Contains(message, fault.Message);
    }

    [Fact]
    public void Groups_that_include_each_other_are_a_fault_even_when_moved_or_set()
    {
        static string Including(string file) => $$"""
            { 'version': 2, 'parameters': { 'x': { 'targets': ['next.x'] } },
              'nodes': { 'next': { 'type': 'group', 'group': '{{file}}', 'parameters': { 'x': 'text' } } } }
            """;
        Write("a.lnst", Including("lib/b.lnst"));
        Write("lib/b.lnst", Including("../a.lnst"));

        GraphDocument graph = Using("'group': 'a.lnst'").MovedTo(Catalogue, scratch["lib"]);

        Assert.Contains(graph.Faults(), fault =>
            fault.NodeId == "g/next/next" && fault.Message.Contains("includes itself: a.lnst -> b.lnst -> a.lnst"));
        Assert.Throws<GraphException>(() => graph.WithSettings(Catalogue, ["g.x=1"]));
    }

    [Theory]
    [InlineData("'group': 'lib/reader.lnst'", "lib/note.txt")]
    [InlineData("'group': 'lib/reader.lnst', 'parameters': { 'file': 'note.txt' }", "note.txt")]
    [InlineData("'group': 'lib/reader.lnst', 'parameters': { 'read.path': 'note.txt' }", "note.txt")]
    [InlineData($"'group': {Reader}", "note.txt")]
    public void A_path_starts_from_the_file_it_is_written_in_wherever_the_graph_is_saved(string keys, string file)
    {
        Write("lib/reader.lnst", Reader);
        Write(file, "text");
        GraphDocument graph =
            Write("graph.lnst", $"{{ 'version': 2, 'nodes': {{ 'g': {{ 'type': 'group', {keys} }} }} }}")!;
        Directory.CreateDirectory(scratch["far/away"]);
        graph.MovedTo(Catalogue, scratch["far/away"]).Save(scratch["far/away/copy.lnst"]);
        GraphDocument copy = GraphDocument.Load(scratch["far/away/copy.lnst"]);

        Assert.Equal(scratch[file], graph.Compile().ValueOf("g/read", "path"));
        Assert.Equal(scratch[file], copy.Compile().ValueOf("g/read", "path"));
    }

    [Fact]
    public void A_record_repeats_its_run_without_the_group_file_and_a_new_run_sees_the_files_edit()
    {
        GraphDocument graph = Softened();
        graph.RunWith(new Probe(), new RunOptions { OutputFolder = scratch["out"], RecordName = "run.json" });

        Write("lib/soften.lnst", Soften.Replace("'reach': 2", "'reach': 6"));
        Assert.Equal(6, graph.Compile().ValueOf("g/blur", "reach"));
        File.Delete(scratch["lib/soften.lnst"]);
        GraphDocument recorded = RunRecord.Load(scratch["out/run.json"]).Graph(Catalogue);

        Assert.Equal(2, recorded.Compile().ValueOf("g/blur", "reach"));
        Assert.Equal(1, recorded.Json.GetProperty("version").GetInt32());
    }

    [Fact]
    public void Only_a_graph_with_groups_is_of_version_2()
    {
        GraphDocument plain = Softened().Edit(root => root["nodes"]!.AsObject().Remove("g"));
        string understated = Softened().ToText().Replace("\"version\": 2", "\"version\": 1");
        var refusal = Assert.Throws<GraphException>(() => GraphDocument.Parse(understated));

        Assert.Equal(1, plain.Json.GetProperty("version").GetInt32());
        Assert.Contains("Write \"version\": 2", refusal.Message);
    }

    private GraphDocument Softened(string keys = "'bypass': false") => Using($"'group': 'lib/soften.lnst', {keys}");

    private GraphDocument Using(string keys, string wire = "g") => Write("graph.lnst", $$"""
        { 'version': 2, 'nodes': {
          'n': { 'type': 'count' },
          'g': { 'type': 'group', 'inputs': { 'in': 'n' }, {{keys}} },
          'end': { 'type': 'collect', 'inputs': { 'a': '{{wire}}' } } } }
        """)!;

    private GraphDocument? Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(scratch[name])!);
        File.WriteAllText(scratch[name], text.Replace('\'', '"'));
        return name == "graph.lnst" ? GraphDocument.Load(scratch[name]) : null;
    }
}
