using System.Text.RegularExpressions;
using Lnst.Benchmarks;
using static Lnst.Nodes.Tests.Puffs;

namespace Lnst.Nodes.Tests;

/// <summary>What a message advises can be pasted, and helps.</summary>
public partial class HintTests
{
    public static TheoryData<string> Graphs => ShippedGraphTests.Graphs;

    /// <summary>Each parameter that a hint sets, and a cache or a setting that brings the hint about.</summary>
    private static readonly (string Parameter, string Input, string[] Settings)[] Occasions =
    [
        ("up", "wind", []),
        ("single", "wind/s.1.vdb", []),
        ("velocityGrid", "wind", []),
        ("velocityScale", "wind", ["second.velocityGrid=the wind"]),
        ("velocityPath", "fire", ["second.densityGrid=flame"]),
        ("densityGrid", "fire", []),
        ("densityGrid", "wind", ["second.densityGrid=absent"]),
        ("up", "drops", []),
        ("single", "drops/p.1.bgeo", []),
        ("idAttribute", "drops", []),
        ("velocityAttribute", "drops", []),
        ("spacing", "heap", []),
        ("spacing", "drops", ["second.spacing=0.001"]),
    ];

    [Fact]
    public void Pasting_a_hint_settles_what_it_was_about()
    {
        using var folder = new ScratchFolder();
        WriteCaches(folder);

        Assert.All(Occasions, occasion =>
        {
            bool liquid = occasion.Input[0] is 'd' or 'h';
            Experiment graph = new Experiment(GraphDocument.Create())
                .With("first", "load-simulation").With("second", liquid ? "load-particles" : "load-simulation")
                .With("a", "export-volume", ("volume", "first"))
                .With("b", liquid ? "export-particles" : "export-volume", (liquid ? "particles" : "volume", "second"))
                .Set($"first.path={folder["wind"]}", $"second.path={folder[occasion.Input]}", "a.name=other")
                .Set(occasion.Settings);
            string start = $"second.{occasion.Parameter}=";
            bool Fits(string setting) => setting.StartsWith(start, StringComparison.Ordinal);

            string hint = Assert.Single(Advice(graph, folder), Fits);
            graph = graph.Set(hint.Replace("FOLDER", folder["wind"], StringComparison.Ordinal));

            // The advised spacing gives the largest grid that fits, which no test should fill.
            if (occasion.Settings is ["second.spacing=0.001"])
                Assert.InRange(graph.Graph.Find("second")!.Parameters["spacing"].GetSingle(), 0.009, 0.02);
            else
                Assert.DoesNotContain(Advice(graph, folder, mayFail: false), Fits);
        });
    }

    [Fact]
    public void Every_hint_in_the_source_names_a_parameter_of_a_node()
    {
        string[] parameters =
            [.. BuiltIn.Catalogue.Types.SelectMany(type => type.Parameters).Select(parameter => parameter.Name)];
        string[] named = [.. ((string[])["Lnst.Nodes", "Lnst.Formats"])
            .SelectMany(project => Directory.GetFiles(Repository.File(project), "*.cs", SearchOption.AllDirectories))
            .SelectMany(file => HintInSource().Matches(File.ReadAllText(file)))
            .Select(match => match.Groups["name"].Value)];

        Assert.Contains("factor", named);
        Assert.Empty(named.Except(parameters));
    }

    [Theory]
    [MemberData(nameof(Graphs))]
    public void Up_reaches_every_loader_of_a_shipped_graph(string graph)
    {
        var loaders = Experiment.Of(graph).Set("up=z").Graph.Nodes
            .Where(node => node.Type is "load-simulation" or "load-particles").ToList();

        Assert.NotEmpty(loaders);
        Assert.All(loaders, loader => Assert.Equal("z", loader.Parameters["up"].GetString()));
    }

    /// <summary>The settings in a run's messages, as a shell would split them off.</summary>
    private static string[] Advice(Experiment graph, ScratchFolder folder, bool mayFail = true)
    {
        string said;
        try
        {
            string output = folder["out/" + Path.GetRandomFileName()];
            said = string.Join('\n', graph.Run(Small.Cpu, output).Messages.Select(message => message.Text));
        }
        catch (Exception refusal) when (mayFail && refusal is (NodeException or GraphException))
        {
            said = refusal.Message;
        }

        return [.. Setting().Matches(said).Select(match => match.Groups["word"].Value)];
    }

    private static void WriteCaches(ScratchFolder folder)
    {
        using var lab = new Lab();
        float[] positions = [.. lab.Uniform(0, 10, 600).Download<float>()];
        PointAttribute[] odd = [new("serial", 1, Enumerable.Range(0, 200).ToArray()), new("speed", 3, positions)];
        for (int frame = 1; frame <= 2; frame++)
        {
            Write(folder[$"wind/s.{frame}.vdb"], Amount("density", Ball(frame)), Rise("the wind"));
            Write(folder[$"fire/s.{frame}.vdb"], Amount("density", Ball(frame, 0)), Amount("flame", Ball(frame)));
            ParticleWriter.Write(folder[$"drops/p.{frame}.bgeo"], new(positions, odd), ParticleFormat.Bgeo);
            ParticleWriter.Write(folder[$"heap/p.{frame}.bgeo"], new(new float[600], []), ParticleFormat.Bgeo);
        }
    }

    [GeneratedRegex(@"--set ('(?<word>[^']*)'|(?<word>\S+))")]
    private static partial Regex Setting();

    [GeneratedRegex("""(Hint|hint|Invariant)\(\$?"(?<name>[a-zA-Z]+)=|([Ss]et|[Ll]ower|[Rr]aise) '(?<name>\w+)'""")]
    private static partial Regex HintInSource();
}
