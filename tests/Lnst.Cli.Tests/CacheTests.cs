using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Lnst.Cli.Tests;

public sealed class CacheTests : IDisposable
{
    private static readonly string[] Styled = ["run", .. StyledGraph.Arguments, "--out", "shot"];

    private static readonly Lazy<SortedDictionary<string, string>> Unbroken = new(() =>
    {
        using var alone = new LnstProcess();
        alone.Run([.. Styled, "--no-cache"]).Succeeded();
        Assert.Empty(Directory.GetFileSystemEntries(alone.Cache.Path));
        return StyledGraph.Results(alone.Folder["shot"]);
    });

    private readonly LnstProcess lnst = TinyGraph.Prepare();

    public void Dispose() => lnst.Dispose();

    [Fact]
    public void A_run_that_is_killed_again_and_again_ends_with_the_bytes_of_an_unbroken_one()
    {
        SortedDictionary<string, string> expected = Unbroken.Value;
        var random = new Random(7);
        for (int kill = 1; kill <= 4; kill++)
        {
            // A little after a random point of the work, and so anywhere within a node, a file or an entry.
            var (percent, delay) = (random.Next(18 * kill - 5, 18 * kill + 5), random.Next(30));
            Outcome run = lnst.Watch([.. Styled, "--progress", "json"], (process, line) =>
            {
                if ((int?)JsonNode.Parse(line)!["percent"] >= percent && !process.WaitForExit(delay))
                    process.Kill();
            });

            Assert.True(run.Status != 0 || kill > 1, "The first run ended before it was killed.");
            Assert.All(
                StyledGraph.Results(lnst.Folder["shot"]).Where(file => Path.GetExtension(file.Key) != ".tmp"),
                file => Assert.Equal(expected[file.Key], file.Value));
        }

        string first = lnst.Folder["shot/volumes/smoke_0001.vdb"];
        DateTime written = File.GetLastWriteTimeUtc(first);
        string output = lnst.Run(Styled).Succeeded().Output;

        Assert.Equal(expected, StyledGraph.Results(lnst.Folder["shot"]));
        Assert.Matches("Already done: .*export 1-", output);
        Assert.Equal(written, File.GetLastWriteTimeUtc(first));
        Assert.Empty(Directory.GetFiles(lnst.Cache.Path, "*.tmp"));
        JsonNode record = JsonNode.Parse(File.ReadAllText(lnst.Folder["shot/run.json"]))!;
        Assert.NotNull(record["nodes"]!["optimize"]!["measurements"]!["loss"]!["1"]);
    }

    [Fact]
    public async Task Two_runs_share_a_cache_that_is_too_small_for_either()
    {
        lnst.Variables["LNST_CACHE_SIZE"] = "600K";

        Task<Outcome> other = Task.Run(() => lnst.Run([.. Styled[..^1], "other"]));
        Outcome[] runs = [lnst.Run(Styled), await other];

        Assert.All(runs, run => Assert.Equal("", run.Succeeded().Error));
        Assert.Equal(Unbroken.Value, StyledGraph.Results(lnst.Folder["shot"]));
        Assert.Equal(Unbroken.Value, StyledGraph.Results(lnst.Folder["other"]));
        Assert.InRange(new DirectoryInfo(lnst.Cache.Path).GetFiles().Sum(file => file.Length), 100_000, 600_000);
    }

    [Fact]
    public void A_full_disk_leaves_only_whole_files_and_the_run_goes_on_when_there_is_room()
    {
        // A small file system that only this shell sees. What it holds is copied out before it goes.
        const string Script = """
            mount -t tmpfs -o size=160k none disk || exit 99
            LNST_CACHE=disk/cache "$@" --out disk/shot
            echo "status $?"
            cp -r disk/shot full
            mount -o remount,size=64m disk
            LNST_CACHE=disk/cache "$@" --out disk/shot && cp -r disk/shot shot
            """;
        Assert.SkipUnless(File.Exists("/usr/bin/unshare"), "There is no unshare command.");
        Directory.CreateDirectory(lnst.Folder["disk"]);

        Outcome runs = lnst.Watch(
            "/usr/bin/unshare",
            ["--map-root-user", "--mount", "sh", "-c", Script, "sh", LnstProcess.Executable, .. Styled[..^2]],
            (_, _) => { });

        Assert.SkipUnless(runs.Output.Contains("status "), "This user may not mount a file system.");
        Assert.Contains("status 1\n", runs.Succeeded().Output);
        Assert.Matches("lnst: .*No space left.*\n.*free space", runs.Error);
        SortedDictionary<string, string> early = StyledGraph.Results(lnst.Folder["full"]);
        Assert.InRange(early.Count, 1, Unbroken.Value.Count - 1);
        Assert.All(early, file => Assert.Equal(Unbroken.Value[file.Key], file.Value));
        Assert.Equal(Unbroken.Value, StyledGraph.Results(lnst.Folder["shot"]));
    }

    [Fact]
    public void A_cache_that_cannot_be_written_is_one_warning()
    {
        lnst.Variables["LNST_CACHE"] = lnst.Folder[$"{TinyGraph.Name}/cache"];

        Outcome run = lnst.Run("run", TinyGraph.Name).Succeeded();

        Assert.Matches(@"^warning: cache: .*tiny.lnst.cache cannot be written[^\n]*\n$", run.Error);
        Assert.Equal(3, Directory.GetFiles(lnst.Folder["out/tiny/v"]).Length);
    }

    [Fact]
    public void Results_of_one_libtorch_are_not_reused_for_another()
    {
        string[] run = ["run", TinyGraph.Name, "--frames", "1"];
        lnst.Run(run).Succeeded();
        lnst.Variables["LNST_LIBTORCH"] = Path.GetDirectoryName(LnstProcess.Executable)!;

        Assert.DoesNotContain("Already done", lnst.Run(run).Succeeded().Output);
    }

    [Fact]
    public void The_cache_command_shows_and_clears_only_what_is_the_caches()
    {
        lnst.Run("run", TinyGraph.Name).Succeeded();
        int entries = Directory.GetFiles(lnst.Cache.Path).Length;
        File.WriteAllText(lnst.Cache["mine.msgpack"], "");
        lnst.Variables["LNST_CACHE_SIZE"] = "1.5 gb";

        string shown = lnst.Run("cache").Succeeded().Output;
        lnst.Run("cache", "clear").Succeeded();

        Assert.Matches($@"{Regex.Escape(lnst.Cache.Path)}\nEntries +{entries}\nSize +[1-9].* of at most 1.5 GB", shown);
        Assert.Equal([lnst.Cache["mine.msgpack"]], Directory.GetFiles(lnst.Cache.Path));
        Assert.Contains("Did you mean 'clear'", lnst.Run("cache", "claer").Refusal());
        lnst.Variables["LNST_CACHE_SIZE"] = "lots";
        Assert.Contains("LNST_CACHE_SIZE is 'lots'", lnst.Run("run", TinyGraph.Name).Refusal());
    }
}
