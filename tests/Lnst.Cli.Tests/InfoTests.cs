using System.Text.Json.Nodes;

namespace Lnst.Cli.Tests;

public sealed class InfoTests : IDisposable
{
    private readonly LnstProcess lnst = new();

    public void Dispose() => lnst.Dispose();

    [Fact]
    public void Particles_are_summarised_as_one_JSON_object_or_as_text()
    {
        File.WriteAllText(lnst.Folder["@drop.ply"], Samples.TwoPoints);

        JsonNode summary = JsonNode.Parse(lnst.Run("info", "@drop.ply", "--json").Succeeded().Output)!;

        Assert.Equal(2, (int?)summary["count"]);
        Assert.Equal([0.5, 1, 1.5], summary["centroid"]!.AsArray().Select(coordinate => (double)coordinate!));
        Assert.Contains("1.5", lnst.Run("info", "@drop.ply").Succeeded().Output);
    }

    [Fact]
    public void A_file_of_no_known_kind_is_named()
    {
        File.WriteAllText(lnst.Folder["notes.vdb"], "not a volume");

        Assert.Contains("notes.vdb", lnst.Run("info", "notes.vdb").Refusal());
    }
}
