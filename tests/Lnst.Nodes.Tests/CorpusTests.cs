using System.Text.Json;
using Lnst.Nodes.Loaders;
using Lnst.Nodes.Styles;

namespace Lnst.Nodes.Tests;

/// <summary>Every entry of the corpus through the load nodes, against the values of independent readers.</summary>
public class CorpusTests
{
    [Fact]
    public void Every_density_loads_to_its_sum()
    {
        var entries =
            Entries("volume").Select(entry => (entry.Path, Grid: entry.Json.GetProperty("grids").EnumerateArray()
            .Where(grid => grid.GetProperty("name").GetString() is "density" or "density_noise").Take(1).ToArray()));

        Assert.All(entries.Where(entry => entry.Grid.Length == 1), entry =>
        {
            using var lab = new Lab();
            JsonElement sum = entry.Grid[0].GetProperty("sum");
            double expected = sum.ValueKind == JsonValueKind.Array ? sum[0].GetDouble() : sum.GetDouble();
            double[] loaded = [.. lab.Run(new LoadSimulation { Path = entry.Path })
                .Select(frame => frame.Plain.sum(float64).item<double>())];
            Assert.Contains(loaded, total => Math.Abs(total - expected) <= 1e-4 * Math.Abs(expected));
        });
    }

    [Fact]
    public void Every_set_of_particles_loads_whole()
    {
        Assert.All(Entries("particles").Where(entry => entry.Json.GetProperty("count").GetInt32() > 0), entry =>
        {
            using var lab = new Lab();
            Assert.Contains(entry.Json.GetProperty("count").GetInt64(),
                lab.Run(new LoadParticles { Path = entry.Path }).Select(frame => frame.Count));
        });
    }

    [Fact]
    public void Every_opaque_picture_loads_to_its_mean_colour()
    {
        Assert.All(
            Entries("image").Where(entry => !entry.Path.EndsWith("alpha.png", StringComparison.Ordinal)), entry =>
        {
            using var lab = new Lab();
            float[] mean =
                [.. entry.Json.GetProperty("mean_rgb").EnumerateArray().Select(level => level.GetSingle() / 255)];
            Lab.Near(tensor(mean), lab.Run(new StyleImage { Path = entry.Path })[0].MeanColour(3), 0.02f);
        });
    }

    private static (string Path, JsonElement Json)[] Entries(string kind)
    {
        (string, JsonElement)[] entries =
            [.. JsonElement.Parse(File.ReadAllText(Repository.Corpus("expected.json"))).EnumerateArray()
            .Where(entry => entry.GetProperty("kind").GetString() == kind)
            .Select(entry => (Repository.Corpus(entry.GetProperty("file").GetString()!), entry))];
        Assert.NotEmpty(entries);
        return entries;
    }
}
