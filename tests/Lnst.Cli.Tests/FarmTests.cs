using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Lnst.Graph;

namespace Lnst.Cli.Tests;

/// <summary>All of a farm job but Slurm itself, which tests/farm starts.</summary>
public sealed partial class FarmTests : IDisposable
{
    private const string Awkward = "it's $HOME `id` $(id) {{Param.Job}} 100% ü";

    private readonly LnstProcess lnst = new();

    public void Dispose() => lnst.Dispose();

    [Fact]
    public void An_OpenJD_template_runs_a_plugins_graph_and_agrees_with_a_single_run_up_to_the_seam()
    {
        string plugin = lnst.Folder[$"{Awkward}.dll"];
        File.Copy(InkBlot.Plugin, plugin);
        string[] graph =
        [
            InkBlot.Graph, "--plugin", Path.GetFileName(plugin), .. InkBlot.Run[6..], "--frames", "1-8", "--seed", "3",
            "--quality", "draft", "--threads", "1",
        ];
        lnst.Run(["run", .. graph, "--out", "single"]).Succeeded();
        lnst.Run(["farm", "submit", .. graph, "--scheduler=openjd", "--chunks=2", "--overlap=2", "--out", Awkward])
            .Succeeded();
        Assert.Contains("record of a run", lnst.Run("farm", "submit", "single/run.json", "--scheduler=none").Refusal());
        Assert.Contains("bake of", lnst.Run("farm", "blend", Awkward, "--plugin", plugin).Refusal());

        JsonNode template = JsonNode.Parse(File.ReadAllText(lnst.Folder[$"{Awkward}/farm/template.json"]))!;
        var values = template["parameterDefinitions"]!.AsArray()
            .ToDictionary(parameter => $"Param.{parameter!["name"]}", parameter => (string)parameter!["default"]!);
        string? previous = null;
        foreach (JsonNode step in template["steps"]!.AsArray().Select(step => step!))
        {
            Assert.Equal(previous, (string?)step["dependencies"]?[0]!["dependsOn"]);
            previous = (string)step["name"]!;
            string range = (string?)step["parameterSpace"]?["taskParameterDefinitions"]![0]!["range"] ?? "1";
            JsonNode action = step["script"]!["actions"]!["onRun"]!;
            foreach (int task in FrameSelection.Parse(range).Numbers)
            {
                values["Task.Param.Chunk"] = $"{task}";
                string Resolve(JsonNode? word) =>
                    Reference().Replace((string)word!, name => values[name.Groups[1].Value]);
                Outcome run = lnst.Watch(
                    Resolve(action["command"]), [.. action["args"]!.AsArray().Select(Resolve)], (_, _) => { });
                Assert.Contains("\nopenjd_progress: 100\n", run.Succeeded().Output);
            }
        }

        var (single, farm) = (StyledGraph.Results(lnst.Folder["single"]), StyledGraph.Results(lnst.Folder[Awkward]));
        Assert.Equal(single.Keys, farm.Keys);
        string[] pictures = [.. single.Keys.Where(name => name.StartsWith("preview", StringComparison.Ordinal))];
        Assert.Equal(single[pictures[0]], farm[pictures[0]]);
        Assert.Contains("The job is done.", lnst.Run("farm", "status", Awkward).Succeeded().Output);
    }

    [Theory]
    [InlineData("lit")]
    [InlineData("fire")]
    [InlineData("surface")]
    public void A_lit_graph_in_chunks_agrees_with_a_single_run_up_to_the_seam(string name)
    {
        string[] settings =
        [
            "simulation.resolution=16", "simulation.preroll=8", "simulation.length=6", "scale=0.25", "views.size=48",
            "before.size=48", "after.size=48", "optimize.firstSteps=2", "optimize.steps=1", "smooth.sigma=0.5",
        ];
        string[] graph = [name, "--threads", "1", .. settings.Select(setting => $"--set={setting}")];
        lnst.Run(["run", .. graph, "--out", "single"]).Succeeded();
        lnst.Run(["farm", "submit", .. graph, "--scheduler=none", "--chunks=2", "--overlap=1", "--out", "job"])
            .Succeeded();

        string[][] steps = [["bake"], ["stylize", "--chunk=1"], ["stylize", "--chunk=2"], ["blend"]];
        foreach (string[] step in steps)
            lnst.Run(["farm", .. step, "job", "--threads", "1"]).Succeeded();

        var (single, farm) = (StyledGraph.Results(lnst.Folder["single"]), StyledGraph.Results(lnst.Folder["job"]));
        Assert.Equal(single.Keys, farm.Keys);
        Assert.All(single.Where(file => file.Key.Contains("_0001.")), file => Assert.Equal(file.Value, farm[file.Key]));
    }

    [Fact]
    public void Two_painted_liquids_go_through_the_script_and_a_damaged_chunk_is_named()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The script is for a POSIX shell.");
        string[] settings =
        [
            "simulation.resolution=16", "simulation.preroll=4", "simulation.length=4", "preview.bypass=true",
            "renderA.size=48", "optimizeA.firstSteps=2", "optimizeA.steps=1", "patternA.scale=0.25",
            "renderB.size=48", "optimizeB.firstSteps=2", "optimizeB.steps=1", "patternB.scale=0.25",
        ];
        string[] submit =
        [
            "farm", "submit", "double-dam", .. settings.Select(setting => $"--set={setting}"), "--scheduler=none",
            "--chunks=2", "--overlap=2", "--warm-up=0", "--threads=1", "--out", Awkward,
        ];
        lnst.Run(submit).Succeeded();

        string log = lnst.Watch("sh", [$"{Awkward}/farm/steps.sh"], (_, _) => { }).Succeeded().Output;

        Assert.Contains("Already done: simulation 2-4.", log);
        Assert.Contains("Already done: simulation 1-4; optimizeA 1-4; optimizeB 1-4.", log);
        Assert.Equal(4, Directory.GetFiles(lnst.Folder[$"{Awkward}/particles"]).Length);
        Assert.Empty(Directory.GetFiles(lnst.Cache.Path));

        JsonNode chunk = JsonNode.Parse(File.ReadAllText(lnst.Folder[$"{Awkward}/farm/chunk-2/step.json"]))!;
        File.AppendAllText(lnst.Folder[$"{Awkward}/farm/store/{chunk["keys"]!["optimizeB"]!["4"]}.msgpack"], "!");
        Directory.Delete(lnst.Folder[$"{Awkward}/particles"], recursive: true);
        Assert.Matches("'optimizeB', frame 4: .* Run chunk 2 again", lnst.Run("farm", "blend", Awkward).Refusal());

        lnst.Run([.. submit, "--set=patternA.motif=cells"]).Succeeded();
        string bake = lnst.Run("farm", "bake", Awkward, "--threads=1").Succeeded().Output;
        Assert.Contains("Already done: simulation 1-4.", bake);
        Assert.Contains("chunk-1 of", lnst.Run("farm", "blend", Awkward).Refusal());
    }

    [Fact]
    public void A_dry_run_prints_the_scripts_and_needs_no_Slurm()
    {
        lnst.Variables["PATH"] = "";

        string scripts = lnst.Run(
            "farm", "submit", "smoke", "--scheduler", "slurm", "--dry-run", "--set", "simulation.length=99999",
            "--device", "cuda", "--threads", "8", "--sbatch-chunks", "gres=gpu:1").Succeeded().Output;

        Assert.Contains("#SBATCH --array=1-1000\n#SBATCH --cpus-per-task=8\n", scripts);
        Assert.Matches(@"--dependency=afterok:BAKE_ID '?--gres=gpu:1'? ", scripts);
        Assert.Matches(@"farm stylize \S+ --device=cuda --threads=8 --chunk ""\$SLURM_ARRAY_TASK_ID""", scripts);
        Assert.Empty(Directory.GetFileSystemEntries(lnst.Folder.Path));
    }

    [Fact]
    public void A_submission_that_finds_no_Slurm_writes_nothing()
    {
        lnst.Variables["PATH"] = "";

        Assert.Contains("not on the PATH", lnst.Run("farm", "submit", "smoke", "--scheduler", "slurm").Refusal());
        Assert.Empty(Directory.GetFileSystemEntries(lnst.Folder.Path));
    }

    [Theory]
    [InlineData("runs no Optimize node", "submit", "tnst", "--scheduler=slurm")]
    [InlineData("at most 6 chunks", "submit", "liquid", "--scheduler=none", "--chunks=7")]
    [InlineData("--retries is for Slurm", "submit", "smoke", "--scheduler=openjd", "--retries=1")]
    [InlineData("`lnst farm submit --help`", "submit", "smoke")]
    [InlineData("no farm job in 'nowhere'", "status", "nowhere")]
    public void What_cannot_be_done_is_refused(string cause, params string[] arguments) =>
        Assert.Contains(cause, lnst.Run(["farm", .. arguments]).Refusal());

    [Fact]
    public void A_job_of_format_version_1_is_still_read()
    {
        string sample = Repository.File("tests/Lnst.Cli.Tests/Samples/job-version1");

        string status = lnst.Run("farm", "status", sample).Succeeded().Output;

        Assert.Matches(@"bake +done +100% +1\nchunk-1 +failed +40% +3 +No space.*\nchunk-2 +waiting", status);
        Directory.CreateDirectory(lnst.Folder["old/farm"]);
        string manifest = File.ReadAllText(Path.Combine(sample, "farm/job.json"));
        foreach ((string from, string to, string cause) in new[]
        {
            ("\"version\": 1", "\"version\": 2", "format version 2"),
            ("\"from\": 1007", "\"from\": 7", "job.json is damaged"),
        })
        {
            File.WriteAllText(lnst.Folder["old/farm/job.json"], manifest.Replace(from, to));
            Assert.Contains(cause, lnst.Run("farm", "bake", "old").Refusal());
        }
    }

    [GeneratedRegex(@"\{\{\s*([\w.]+)\s*\}\}")]
    private static partial Regex Reference();
}
