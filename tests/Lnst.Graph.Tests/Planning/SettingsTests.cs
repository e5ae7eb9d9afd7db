using System.Globalization;
using System.Text.Json.Nodes;
using static Lnst.Graph.Tests.TestGraphs;

namespace Lnst.Graph.Tests;

public class SettingsTests
{
    private static readonly string GraphFolder = Path.GetFullPath("/shots/graphs");
    private static readonly string WorkingFolder = Path.GetFullPath("/home/artist");

    private static readonly GraphDocument Graph = SketchIn(
            GraphFolder,
            "n count",
            "one blur a<n",
            "two blur a<one",
            @"s spell-out someNumber<two cache=..\cache\d_####.vdb",
            "w write-text text<s")
        .Edit(root => root["parameters"] =
            JsonNode.Parse("""{ "calm": { "targets": ["one.reach", "two.reach"] } }"""));

    [Fact]
    public void An_exposed_parameter_sets_all_its_targets_and_later_settings_win()
    {
        GraphDocument changed = Graph.WithSettings(Catalogue, ["calm=4", "two.reach=5", "w.name=a=b.txt"]);

        GraphPlan plan = changed.Compile();
        Assert.Equal(
            [4, 5, "a=b.txt"],
            [plan.ValueOf("one", "reach"), plan.ValueOf("two", "reach"), plan.ValueOf("w", "name")]);
        Assert.Equal(("1", "4"), (Graph.SettingOf(Catalogue, "calm"), changed.SettingOf(Catalogue, "calm")));
    }

    [Fact]
    public void A_setting_can_bypass_a_node() => Assert.Equal(
        ["n", "two", "s", "w"],
        Graph.WithSettings(Catalogue, ["one.bypass=true"]).Compile().Nodes.Select(node => node.Id));

    [Fact]
    public void A_setting_is_ignored_when_none_of_its_nodes_runs()
    {
        string[] settings = ["one.bypass=true", "one.reach=2", "calm=2"];

        Assert.Equal(["one.reach=2"], settings.Where(Graph.WithSettings(Catalogue, settings).Compile().Ignores));
    }

    [Fact]
    public void Paths_in_the_graph_start_from_the_graph_and_those_in_settings_from_the_working_folder()
    {
        object CacheWith(params string[] settings) =>
            Graph.WithSettings(Catalogue, settings, WorkingFolder).Compile().ValueOf("s", "cache");

        Assert.Equal(Path.GetFullPath("/shots/cache/d_####.vdb"), CacheWith());
        Assert.Equal(Path.Combine(WorkingFolder, "my $F4 cache"), CacheWith("s.cache=my $F4 cache"));
        Assert.Equal("", CacheWith("s.cache="));
    }

    [Theory]
    [InlineData("calm", "Write NAME=VALUE.")]
    [InlineData("clam=1", "the graph exposes no parameter 'clam'. Did you mean 'calm'?")]
    [InlineData("onee.reach=1", "there is no node 'onee'. Did you mean 'one'?")]
    [InlineData("one.rech=1", "Did you mean 'reach'?")]
    [InlineData("one.bypass=perhaps", "true or false")]
    [InlineData("calm=99", "from 0 to 16 frames, not 99.")]
    public void A_bad_setting_is_quoted_with_its_remedy(string setting, string remedy)
    {
        var failure = Assert.Throws<GraphException>(
            () => Graph.WithSettings(Catalogue, [setting, "calm=2", "other=1"]));

        Assert.Equal(2, failure.Faults.Count);
        Assert.StartsWith($"setting {setting}: ", failure.Faults[0].Message);
        Assert.Contains(remedy, failure.Faults[0].Message);
    }

    [Fact]
    public void An_exposed_parameter_with_a_misspelt_target_is_a_fault()
    {
        GraphDocument broken = Graph.Edit(root => root["parameters"]!["calm"]!["targets"]![1] = "two.raech");

        Assert.Matches("^exposed parameter 'calm': .* Did you mean 'reach'", Assert.Single(broken.Faults()).Message);
    }

    [Fact]
    public void A_German_locale_changes_nothing()
    {
        using var scratch = new ScratchFolder();
        string Exercise()
        {
            Graph.WithSettings(Catalogue, ["s.scale=1.5", "s.shift=-1234.25", "s.letterCase=AS_WRITTEN"])
                .Save(scratch["g.lnstb"]);
            GraphDocument.Load(scratch["g.lnstb"]).Save(scratch["g.lnst"]);
            return File.ReadAllText(scratch["g.lnst"])
                + GraphDocument.Load(scratch["g.lnst"]).SettingOf(Catalogue, "s.shift")
                + FrameSelection.Parse("-3--1")
                + Assert.Throws<GraphException>(() => Graph.WithSettings(Catalogue, ["s.scale=1,5"])).Message;
        }

        CultureInfo original = CultureInfo.CurrentCulture;
        try
        {
            CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
            string expected = Exercise();
            CultureInfo.CurrentCulture = German();

            Assert.Equal(expected, Exercise());
            Assert.Contains("\"shift\": -1234.25", expected);
        }
        finally
        {
            CultureInfo.CurrentCulture = original;
        }
    }

    // Built by hand, because a machine without ICU has no real cultures.
    private static CultureInfo German()
    {
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        culture.NumberFormat.NumberDecimalSeparator = ",";
        culture.NumberFormat.NumberGroupSeparator = ".";
        return culture;
    }
}
