using Lnst.Benchmarks;

namespace Lnst.Nodes.Tests;

/// <summary>Graphs and caches that earlier builds saved give the pictures that those builds made of them.</summary>
public class FrozenGraphTests
{
    public static TheoryData<string> Releases => [.. FrozenSamples.Releases];

    public static TheoryData<string, string> Graphs =>
    [
        .. from release in FrozenSamples.Releases
           from path in Directory.GetFiles(FrozenSamples.File(release, "graphs"), "*.lnst")
           select (release, Path.GetFileNameWithoutExtension(path)),
    ];

    [Theory]
    [MemberData(nameof(Graphs))]
    public void A_shipped_graph_keeps_its_look(string release, string graph) =>
        AssertLook(release, $"graphs/{graph}.lnst", graph, FrozenSamples.Settings(release, graph));

    [Theory]
    [MemberData(nameof(Releases))]
    public void A_binary_graph_keeps_its_look(string release) =>
        AssertLook(release, "smoke.lnstb", "smoke", FrozenSamples.Settings(release, "smoke"));

    [Theory]
    [MemberData(nameof(Releases))]
    public void A_particle_cache_is_stylized_as_it_was(string release) => AssertLook(
        release, "graphs/liquid.lnst", "particles",
        [.. FrozenSamples.Settings(release, "liquid"), $"input={FrozenSamples.File(release, "particles")}"]);

    [Theory]
    [InlineData("grouped.lnst")]
    [InlineData("grouped.lnstb")]
    public void A_graph_with_embedded_groups_and_a_group_file_keeps_its_look(string file) =>
        AssertLook("graph-version2", file, "grouped", []);

    private static void AssertLook(string samples, string graph, string picture, string[] settings)
    {
        using var folder = new ScratchFolder();

        Findings run = new Experiment(GraphDocument.Load(FrozenSamples.File(samples, graph))).Set(settings)
            .Run(Small.Cpu, folder.Path);

        Assert.DoesNotContain(run.Messages, message => message.IsWarning);
        ReferencePicture.Compare(
            FrozenSamples.File(samples, $"pictures/{picture}.png"), Preview.Read(folder["preview/frame_0002.png"]),
            FrozenSamples.Advice);
    }
}
