namespace Lnst.Graph.Tests;

public class ParameterKeyTests
{
    [Theory]
    [InlineData("scale=2")]
    [InlineData("scale=1:1,5:2")]
    [InlineData("shift=1e-9")]
    [InlineData("letterCase=upper-case")]
    [InlineData("loud=true")]
    public void A_parameter_of_any_kind_is_in_the_key(string setting)
    {
        using var folder = new ScratchFolder();
        using var cache = new ResultCache(long.MaxValue, _ => 1);
        string Key(string settings)
        {
            var events = new List<RunEvent>();
            TestGraphs.Sketch("n count", $"s spell-out someNumber<n {settings}", "w write-text text<s").RunWith(
                new Probe(), new RunOptions { Cache = cache, OutputFolder = folder.Path, Observer = events.Add });
            return events.OfType<NodeKeyed>().Single(keyed => keyed.NodeId == "s").Key;
        }

        Assert.Equal(Key(setting), Key(setting));
        Assert.NotEqual(Key(""), Key(setting));
    }
}
