using System.Text.Json.Nodes;
using MessagePack;

namespace Lnst.Graph.Tests;

public sealed class DiskCacheTests : IDisposable
{
    private static readonly GraphDocument Chain = TestGraphs.Sketch(
        "source count range=1-8", "sum stored-accumulate a<source", "soft blur a<sum", "out stored-collect a<soft");

    private readonly ScratchFolder scratch = new();

    private string[] Entries => Directory.Exists(scratch["cache"]) ? Directory.GetFiles(scratch["cache"]) : [];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Random_graphs_end_right_whatever_is_interrupted_lost_or_damaged() =>
        Assert.All(Enumerable.Range(0, 60), seed =>
        {
            var (graph, random) = (new RandomGraph(seed), new Random(seed));
            GraphDocument stored = graph.Document.Edit(root =>
            {
                foreach (JsonNode node in root["nodes"]!.AsObject().Select(pair => pair.Value!))
                {
                    if ((string)node["type"]! is var type && (type == "collect" || (type == "accumulate" && Even())))
                        node["type"] = $"stored-{type}";
                }
            });
            bool Even() => random.Next(2) == 0;
            bool checkpoints = Even();
            Probe Attempt(int calls, string? frames = null)
            {
                using var interrupt = new CancellationTokenSource();
                var probe = new Probe
                {
                    OnCall = (_, phase, _) =>
                    {
                        if (phase == "frame" && Interlocked.Decrement(ref calls) == 0)
                            interrupt.Cancel();
                    },
                };
                RunOptions options = Options(graph.Options, checkpoints ? probe : null, frames);
                Exception? thrown = Record.Exception(() => stored.RunWith(probe, options, interrupt));
                Assert.True(thrown is null || (thrown is OperationCanceledException && calls <= 0), $"{thrown}");
                Assert.Equal(0, probe.Live);
                return probe;
            }

            Attempt(int.MaxValue, $"-2-{random.Next(5, 12)}");
            Attempt(random.Next(1, 60));
            foreach (string file in Entries.Concat(Directory.GetFiles(scratch["out"])).Where(_ => random.Next(6) == 0))
                Spoil(file, random);
            Attempt(int.MaxValue);

            foreach ((string sink, (int Frame, long Value)[] values) in graph.Expected)
                Assert.Equal(values, values.Select(known => (known.Frame, Written(sink, known.Frame))));
            Assert.Empty(Attempt(int.MaxValue).NodesIn("frame"));
            Array.ForEach(Directory.GetDirectories(scratch.Path), folder => Directory.Delete(folder, recursive: true));
        });

    [Fact]
    public void A_longer_run_computes_only_from_the_shorter_ones_last_frame_and_repeats_its_figures()
    {
        Chain.RunWith(new Probe(), Options(frames: "1-5"));
        var probe = new Probe();

        RunReport report = Chain.RunWith(probe, Options());

        Assert.Equal([5, 6, 7, 8], Computed(probe, "source"));
        Assert.Equal([5, 6, 7, 8], Computed(probe, "sum"));
        Assert.Equal([4, 5, 6, 7, 8], Computed(probe, "out"));
        Assert.Equal(Enumerable.Range(1, 8), report.Measurements.Select(figure => (int)figure.Value));
    }

    [Fact]
    public void A_checkpoint_spares_a_node_that_stores_no_results_its_earlier_frames()
    {
        GraphDocument graph = TestGraphs.Sketch(
            "source count range=1-8", "sum accumulate a<source", "out stored-collect a<sum");
        Probe first = new(), second = new();
        graph.RunWith(first, Options(checkpoints: first));
        File.Delete(scratch["out/out_6"]);

        graph.RunWith(second, Options(checkpoints: second));

        Assert.Equal([6], Computed(second, "sum"));
        Assert.Equal(32 + 32 + 24 + 16 + 10 + 6, Written("out", 6));
    }

    [Fact]
    public void Another_parameter_seed_or_host_computes_again()
    {
        int Calls(GraphDocument graph, RunOptions options)
        {
            var probe = new Probe();
            graph.RunWith(probe, options);
            return Computed(probe, "sum").Length;
        }

        Assert.Equal(8, Calls(Chain, Options()));
        Assert.Equal(0, Calls(Chain.WithParameter("soft", "reach", 2), Options()));
        Assert.Equal(8, Calls(Chain.WithParameter("source", "offset", 2), Options()));
        Assert.Equal(8, Calls(Chain, Options() with { Seed = 1 }));
        Assert.Equal(8, Calls(Chain, Options() with { HostSettings = new Dictionary<string, string> { ["a"] = "b" } }));
    }

    [Fact]
    public void A_cache_that_is_cleared_under_a_run_costs_only_time()
    {
        Chain.RunWith(new Probe(), Options());
        long expected = Written("out", 8);
        Directory.Delete(scratch["out"], recursive: true);
        int clearings = 0;
        var probe = new Probe
        {
            OnCall = (context, _, frame) =>
            {
                if ((context.NodeId, frame) == ("out", 1) && clearings++ == 0)
                    Options().Store!.Clear();
            },
        };

        Chain.RunWith(probe, Options());

        Assert.Equal(expected, Written("out", 8));
        Assert.Contains(8, Computed(probe, "sum"));
    }

    [Fact]
    public void A_node_that_asks_late_for_the_runs_frames_is_not_stored()
    {
        var probe = new Probe
        {
            OnCall = (context, phase, frame) => _ = (context.NodeId, phase) == ("sum", "frame") ? context.Frames : null,
        };

        RunReport report = Chain.RunWith(probe, Options());

        Assert.Contains("'sum' reads Context.Frames only after Open", Assert.Single(report.Messages).Text);
        Assert.Empty(Entries);
    }

    [Fact]
    public void The_large_entries_used_longest_ago_make_room_before_any_small_one()
    {
        string Plant(char digit, int bytes, int daysOld)
        {
            string path = scratch[$"cache/{new string(digit, 64)}.msgpack"];
            File.WriteAllBytes(path, new byte[bytes]);
            File.SetLastWriteTimeUtc(path, DateTime.UtcNow.AddDays(-daysOld));
            return path;
        }

        Directory.CreateDirectory(scratch["cache"]);
        string[] planted = [Plant('a', 10, 9), Plant('b', 400_000, 3), Plant('c', 400_000, 2), Plant('d', 400_000, 1)];

        Chain.RunWith(new Probe(), Options() with { Store = new DiskCache(scratch["cache"], 1_100_000) });

        Assert.Equal([true, false, true, true], planted.Select(File.Exists));
    }

    [Fact]
    public void A_killed_runs_temporary_files_go_and_a_living_ones_stay()
    {
        string Plant(string name)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(scratch[name])!);
            File.WriteAllText(scratch[name], "half");
            File.SetLastWriteTimeUtc(scratch[name], DateTime.UtcNow.AddMinutes(-1));
            return scratch[name];
        }

        string[] planted =
        [
            Plant($"cache/.{Guid.NewGuid():N}.tmp"), Plant($"out/.{Guid.NewGuid():N}.tmp"),
            Plant($"out/.{Guid.NewGuid():N}.tmp"), Plant("out/.mine.tmp"),
        ];
        using var living = new FileStream(planted[2], FileMode.Open, FileAccess.Write, FileShare.None);

        Chain.RunWith(new Probe(), Options());

        Assert.Equal([false, false, true, true], planted.Select(File.Exists));
    }

    [Fact]
    public void Any_MessagePack_reader_reads_an_entry()
    {
        Chain.RunWith(new Probe(), Options());

        Assert.Equal(3 * 8, Entries.Length);
        Assert.All(Entries, file =>
        {
            byte[] bytes = File.ReadAllBytes(file);
            var (version, key, _, _, checksum) = MessagePackSerializer
                .Deserialize<(int, string, byte[], byte[][], ulong)>(bytes, null, CancellationToken.None);
            Assert.Equal((1, Path.GetFileNameWithoutExtension(file)), (version, key));
            Assert.Equal(System.IO.Hashing.XxHash3.HashToUInt64(bytes.AsSpan(..^9)), checksum);
        });
    }

    private static int[] Computed(Probe probe, string node) =>
        [.. probe.Calls.Where(call => (call.Node, call.Phase) == (node, "frame")).Select(call => call.Frame).Order()];

    private static void Spoil(string file, Random random)
    {
        byte[] bytes = File.ReadAllBytes(file);
        int at = random.Next(bytes.Length);
        bytes[at] ^= (byte)(1 << random.Next(8));
        File.Delete(file);
        if (random.Next(3) is > 0 and int how)
            File.WriteAllBytes(file, how == 1 ? bytes : bytes[..at]);
    }

    private long Written(string sink, int frame) =>
        long.Parse(File.ReadAllText(scratch[$"out/{sink}_{frame}"]), System.Globalization.CultureInfo.InvariantCulture);

    /// <summary>With a probe to count them, the states of Accumulate are stored.</summary>
    private RunOptions Options(RunOptions? basis = null, Probe? checkpoints = null, string? frames = null)
    {
        var numbers = StateFormat.Of<Number>(
            (state, entry) => entry.Write(state.Value), entry => new Number(checkpoints!, entry.Read<long>()));
        return (basis ?? new RunOptions()) with
        {
            OutputFolder = scratch["out"],
            Frames = frames is null ? null : FrameSelection.Parse(frames),
            Store = new DiskCache(scratch["cache"], 1 << 30) { States = checkpoints is null ? [] : [numbers] },
        };
    }
}
