using Lnst.Graph;
using Lnst.Nodes;

namespace Lnst.Cli.Tests;

public sealed class UsageTests : IDisposable
{
    private readonly LnstProcess lnst = TinyGraph.Prepare();

    public void Dispose() => lnst.Dispose();

    [Fact]
    public void Help_lists_the_commands_and_is_what_no_arguments_give()
    {
        string help = lnst.Run("--help").Succeeded().Output;

        Assert.All(["stylize", "run", "validate", "nodes", "info"], name => Assert.Contains($"\n  {name} ", help));
        Assert.Equal(help, lnst.Run().Succeeded().Output);
        Assert.Contains("--frames <FRAMES>", lnst.Run("stylize", "--help").Succeeded().Output);
    }

    [Theory]
    [InlineData("stylise x", "Did you mean 'stylize'?")]
    [InlineData("run", "See `lnst run --help`.")]
    [InlineData("run smoek", "neither a file nor a shipped graph. Did you mean 'smoke'?")]
    [InlineData("run tiny", "Did you mean 'tiny.lnst'?")]
    [InlineData("run --frame 3 tiny.lnst", "Did you mean --frames?")]
    [InlineData("run tiny.lnst --sed=3", "there is no option --sed.")]
    [InlineData("run tiny.lnst --frames 9-1", "runs backwards")]
    [InlineData("run tiny.lnst --frames 50", "'sim' has 1-3")]
    [InlineData("run tiny.lnst --threads many", "--threads must be a whole number")]
    [InlineData("run tiny.lnst --kernels fast", "--kernels must be fused or tensor")]
    [InlineData("run tiny.lnst --out --frames 3", "the option before --frames has no value")]
    [InlineData("run tiny.lnst --device gpu", "'gpu' is not a device")]
    [InlineData("run tiny.lnst --device cuda:99", "cuda:99")]
    [InlineData("run tiny.lnst --out tiny.lnst", "is not a folder")]
    [InlineData("run tiny.lnst --set lenght=2", "Did you mean 'length'?")]
    [InlineData("run tiny.lnst --set load.path=absent", "node 'load'")]
    [InlineData("stylize cache", "--style")]
    [InlineData("stylize absent --style absent.png", "absent")]
    [InlineData("nodes rendr", "Did you mean 'render'?")]
    [InlineData("info absent.vdb", "absent.vdb")]
    public void A_mistake_gets_status_2_and_its_remedy_and_writes_nothing(string commandLine, string message)
    {
        Assert.Contains(message, lnst.Run(commandLine.Split(' ')).Refusal());
        Assert.Equal([lnst.Folder[TinyGraph.Name]], Directory.GetFileSystemEntries(lnst.Folder.Path));
    }

    [Fact]
    public void Validate_lists_the_exposed_parameters_with_their_values() => Assert.Matches(
        "(?s)has no errors.*length=7 +How many frames",
        lnst.Run("validate", TinyGraph.Name, "--set", "length=7").Succeeded().Output);

    [Fact]
    public void Validate_reports_every_fault_by_node()
    {
        File.WriteAllText(lnst.Folder["bad.lnst"], """
            { "version": 1, "nodes": {
              "sim": { "type": "smoke-simulation", "parameters": { "resolutoin": 32 } },
              "style": { "type": "style-image", "parameters": { "path": "absent.png" } },
              "export": { "type": "export-volume", "inputs": { "volume": "style" } } } }
            """);

        Assert.Matches(
            "bad.lnst has 3 errors:\r?\n  node 'sim': .*'resolution'.*\n  node 'style': .*absent.png.*\n"
            + "  node 'export': .*takes Volume",
            lnst.Run("validate", "bad.lnst").Refusal());
    }

    [Fact]
    public void Every_shipped_graph_is_valid_by_its_name() => Assert.All(
        Directory.GetFiles(Repository.File("graphs"), "*.lnst").Select(Path.GetFileNameWithoutExtension),
        name => Assert.Contains("has no errors", lnst.Run("validate", name!).Succeeded().Output));

    [Fact]
    public void A_setting_that_reaches_no_running_node_gets_a_warning() => Assert.StartsWith(
        "warning: load.cellSize=2 has no effect",
        lnst.Run("validate", TinyGraph.Name, "--set", "load.cellSize=2").Succeeded().Error);

    [Fact]
    public void The_reference_covers_every_node_and_parameter()
    {
        string list = lnst.Run("nodes").Succeeded().Output;
        string page = lnst.Run("nodes", "--markdown").Succeeded().Output;
        string detail = lnst.Run("nodes", "render").Succeeded().Output;

        foreach (NodeType type in BuiltIn.Catalogue.Types)
        {
            Assert.Contains($"\n  {type.Name} ", list);
            string section = page.Split($"### {type.Name}\n")[1].Split("\n#")[0];
            Assert.All(type.Parameters, parameter => Assert.Contains($"\n| `{parameter.Name}` |", section));
        }

        Assert.All(BuiltIn.Catalogue.Find("render")!.Parameters, p => Assert.Contains($"\n  {p.Name}=", detail));
    }

    [Theory]
    [InlineData("--help", false)]
    [InlineData("validate smoke", false)]
    [InlineData("nodes --markdown", false)]
    [InlineData("run tiny.lnst --frames 1", true)]
    public void Only_a_run_loads_libtorch(string commandLine, bool loads)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Only glibc's loader tells what it loads.");
        lnst.Variables["LD_DEBUG"] = "files";

        Assert.Equal(loads, lnst.Run(commandLine.Split(' ')).Succeeded().Error.Contains("libtorch"));
    }
}
