using System.Text.Json.Nodes;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;

namespace Lnst.Cli.Tests;

/// <summary>A release's run.json, farm job and examples give the pictures that the release made of them.</summary>
public sealed class ReleaseTests : IDisposable
{
    /// <summary>Those that the SDK adds to a project.</summary>
    private const string ImplicitUsings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Threading;
        global using System.Threading.Tasks;
        """;

    private readonly LnstProcess lnst = new();

    public static TheoryData<string> Releases => [.. FrozenSamples.Releases];

    public void Dispose() => lnst.Dispose();

    [Theory]
    [MemberData(nameof(Releases))]
    public void A_record_is_repeated(string release)
    {
        lnst.Run("run", FrozenSamples.File(release, "run.json"), "--out", "record").Succeeded();

        AssertLook(release, "record");
    }

    [Theory]
    [MemberData(nameof(Releases))]
    public void A_farm_job_is_read_and_its_steps_run(string release)
    {
        Directory.CreateDirectory(lnst.Folder["job/farm"]);
        File.Copy(FrozenSamples.File(release, "job/farm/job.json"), lnst.Folder["job/farm/job.json"]);
        Assert.Matches("bake +waiting.*\nchunk-1 +waiting", lnst.Run("farm", "status", "job").Succeeded().Output);

        string[][] steps = [["bake"], ["stylize", "--chunk=1"], ["stylize", "--chunk=2"], ["blend"]];
        foreach (string[] step in steps)
            lnst.Run(["farm", .. step, "job", "--threads", "1"]).Succeeded();

        // This frame is a blend of both chunks.
        AssertLook(release, "job", frame: 4);

        // Steps hand stored results to each other, so those of another version must not be used.
        string bake = lnst.Folder["job/farm/bake/step.json"];
        JsonObject record = JsonNode.Parse(File.ReadAllText(bake))!.AsObject();
        foreach (string? maker in (string?[])["0.0.1", null])
        {
            record["lnst"] = maker;
            File.WriteAllText(bake, record.ToJsonString());
            Assert.Contains("the step bake was run by Lnst 0.", lnst.Run("farm", "blend", "job").Refusal());
        }
    }

    [Theory]
    [MemberData(nameof(Releases))]
    public void The_example_plugin_compiles_and_its_node_runs(string release)
    {
        string plugin = Compile(release, "SymmetryLoss", OutputKind.DynamicallyLinkedLibrary);

        lnst.Run(
        [
            "run", FrozenSamples.File(release, "examples/ink-blot.lnst"), "--plugin", plugin, "--out", "ink-blot",
            "--threads", "1", .. FrozenSamples.Settings(release, "ink-blot").Select(setting => $"--set={setting}"),
        ]).Succeeded();

        AssertLook(release, "ink-blot");
    }

    [Theory]
    [MemberData(nameof(Releases))]
    public void The_embedding_example_compiles_and_runs_a_graph(string release)
    {
        string program = Compile(release, "Embedding", OutputKind.ConsoleApplication);

        // The program has no project, so it lies among lnst's libraries and takes the same runtime.
        string built = Path.GetDirectoryName(LnstProcess.Executable)!;
        foreach (string entry in Directory.GetFileSystemEntries(built))
            File.CreateSymbolicLink(lnst.Folder[Path.GetFileName(entry)], entry);
        string[] arguments =
        [
            "exec", "--runtimeconfig", "lnst.runtimeconfig.json", program,
            FrozenSamples.File(release, "graphs/smoke.lnst"), "smoke", .. FrozenSamples.Settings(release, "smoke"),
        ];
        string host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";

        Assert.Contains("frame 2: loss ", lnst.Watch(host, arguments, (_, _) => { }).Succeeded().Output);
        AssertLook(release, "smoke");
    }

    private string Compile(string release, string name, OutputKind kind)
    {
        string[] sources = [ImplicitUsings, File.ReadAllText(FrozenSamples.File(release, $"examples/{name}.cs.txt"))];
        EmitResult result = CSharpCompilation.Create(
            name,
            sources.Select(source => CSharpSyntaxTree.ParseText(source)),
            SourceUses.References(),
            new CSharpCompilationOptions(kind, nullableContextOptions: NullableContextOptions.Enable))
            .Emit(lnst.Folder[$"{name}.dll"]);

        Assert.Empty(result.Diagnostics.Where(found => found.Severity >= DiagnosticSeverity.Warning).ToList());
        return lnst.Folder[$"{name}.dll"];
    }

    private void AssertLook(string release, string name, int frame = 2) => ReferencePicture.Compare(
        FrozenSamples.File(release, $"pictures/{name}.png"),
        Preview.Read(lnst.Folder[$"{name}/preview/frame_{frame:D4}.png"]),
        FrozenSamples.Advice);
}
