using System.Numerics;
using Lnst.Nodes.Rendering;
using Lnst.Nodes.Scenes;

namespace Lnst.Nodes.Tests;

/// <summary>Runs a Scene node, alone or in a graph, and keeps what it said in its last run.</summary>
internal sealed class SceneBench : IDisposable
{
    /// <summary>Two of its sides are odd, which a draft rounds up.</summary>
    public static readonly Box Domain = new(default, new Int3(10, 7, 15));

    public ScratchFolder Folder { get; } = new();

    public List<NodeMessage> Said { get; } = [];

    public IEnumerable<string> Warnings => Said.Where(message => message.IsWarning).Select(message => message.Text);

    public static string Sample(string name) => Repository.File($"tests/Lnst.Formats.Tests/Samples/scenes/{name}");

    /// <summary>Smoke that fills a box, or else the domain.</summary>
    public static Volume Fluid(UpAxis up, Matrix4x4 cellsToWorld, Box? box = null, float density = 1) => new(
        new Space(Domain, up, 1),
        box ?? Domain,
        Placement.Oriented(Domain, Matrix4x4.CreateTranslation(new Vector3(0.5f)) * cellsToWorld),
        full((box ?? Domain).Shape(), density));

    /// <summary>Six frames of a ball that moves along x, between the origin and (2, 1, 1), and a scene.</summary>
    public static GraphDocument Graph(params string[] settings) => GraphDocument.Create()
        .WithNode("ball", "moving-sphere").WithNode("scene", "scene").WithInput("scene", "volume", "ball")
        .WithSettings(BuiltIn.Catalogue, ["ball.resolution=32", "ball.length=6", .. settings]);

    public IReadOnlyList<Scene> Run(LoadScene node) => NodeTrial.Run(node, Listening(new RunOptions()));

    public RunReport Run(GraphDocument graph, RunOptions? options = null) =>
        GraphPlan.CompileFor(["scene"], graph, BuiltIn.Catalogue).Run(Listening(options ?? new RunOptions()));

    public void Dispose() => Folder.Dispose();

    private RunOptions Listening(RunOptions options)
    {
        Said.Clear();
        void Hear(RunEvent happening) => Said.AddRange(happening is NodeMessage message ? [message] : []);
        return Small.Cpu.Configure(options with { OutputFolder = Folder["out"], Observer = options.Observer + Hear });
    }
}
