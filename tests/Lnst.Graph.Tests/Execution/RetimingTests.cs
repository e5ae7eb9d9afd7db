using static Lnst.Graph.Tests.TestGraphs;

namespace Lnst.Graph.Tests;

/// <summary>Offsets, and ports that may lack frames.</summary>
public class RetimingTests
{
    private readonly Probe probe = new();

    [Fact]
    public void Frames_that_only_one_source_has_are_kept_and_each_sink_has_its_own()
    {
        RunReport report = Sketch(
            "a count range=11-13", "b count range=1-3", "late delay a<b by=12", "m gather a<a b<late",
            "out collect a<m", "outA collect a<a", "outB collect a<late").RunWith(probe);

        Assert.Equal([(11, 11L), (12, 12), (13, 16), (14, 6), (15, 9)], probe.WrittenBy("out"));
        Assert.Equal([(11, 11L), (12, 12), (13, 13)], probe.WrittenBy("outA"));
        Assert.Equal([(13, 1L), (14, 2), (15, 3)], probe.WrittenBy("outB"));
        Assert.Equal([11, 12, 13, 14, 15], report.Frames);
        Assert.Empty(report.Messages);
    }

    [Fact]
    public void A_source_with_none_of_the_selected_frames_reads_one_and_its_sink_does_nothing()
    {
        Sketch("a count range=1-9", "b count range=20-29", "m gather a<a b<b", "out collect a<m", "outB collect a<b")
            .RunWith(probe, new() { Frames = FrameSelection.Parse("2-3") });

        Assert.Equal([(2, 2L), (3, 3)], probe.WrittenBy("out"));
        Assert.Equal([20], probe.Calls.Where(call => call is ("b", "frame", _)).Select(call => call.Frame));
        Assert.Equal(["out"], probe.NodesIn("finish"));
    }

    [Fact]
    public void Single_frames_are_right_from_the_memory_cache_as_the_offset_changes()
    {
        using var cache = new ResultCache(long.MaxValue, _ => 1);
        foreach (var (by, frame) in new[] { (0, 2), (3, 2), (3, 7), (0, 2), (3, 2) })
        {
            Sketch("a count", "b count", $"late delay a<b by={by}", "m gather a<a b<late", "out collect a<m",
                    "own mix a<late", "outB collect a<own")
                .RunWith(probe, new() { Frames = FrameSelection.Of([frame]), Cache = cache });
        }

        Assert.Equal([(2, 8L), (2, 2), (7, 12), (2, 8), (2, 2)], probe.WrittenBy("out"));
    }

    [Fact]
    public void A_sequence_that_starts_late_is_not_kept_waiting_in_memory()
    {
        Sketch("a count range=1-200", "b count range=1-200", "late delay a<b by=150", "soft blur a<late reach=2",
            "m gather a<a b<soft", "out collect a<m").RunWith(probe);

        Assert.Equal(350, probe.WrittenBy("out").Length);
        Assert.InRange(probe.MostLive, 1, 30);
    }

    [Fact]
    public void A_selection_is_in_the_results_numbers()
    {
        GraphDocument graph = Sketch("a count range=1-3", "late delay a<a by=1000", "out collect a<late");

        var fault = Assert.Throws<NodeException>(() => graph.RunWith(probe, new() { Frames = FrameSelection.Of([2]) }));

        Assert.Contains("the results have 1001-1003", fault.Message);
    }

    [Fact]
    public void The_range_is_the_inputs_whatever_is_selected()
    {
        (int, int) seen = default;
        var watcher = new Probe
        {
            OnCall = (context, phase, _) => seen = (context.NodeId, phase) == ("m", "open") ? context.Range : seen,
        };

        Sketch("a count", "late delay a<a by=10", "m mix a<late", "out collect a<m")
            .RunWith(watcher, new() { Frames = FrameSelection.Of([13]) });

        Assert.Equal((11, 15), seen);
    }

    [Fact]
    public void Random_graphs_equal_their_sequences_worked_out_whole_also_from_the_disk_cache() =>
        Assert.All(Enumerable.Range(0, 150), seed =>
        {
            using var folder = new ScratchFolder();
            var (random, watcher) = (new Random(seed), new Probe());
            var (lines, sequences) = (new List<string>(), new List<Dictionary<int, long>>());
            for (int count = random.Next(4, 12); lines.Count < count;)
            {
                var (line, sequence) = RandomNode(random, sequences);
                lines.Add($"n{lines.Count} {line}");
                sequences.Add(sequence);
            }

            // With a sink on every node, each runs all the frames that it has.
            GraphDocument graph = Sketch([.. lines, .. lines.Select((_, i) => $"out{i} collect a<n{i}"),
                $"all gather a<n0 b<n{lines.Count - 1}", "out collect a<all"]);
            var options = new RunOptions
            {
                ComputeWorkers = random.Next(1, 4),
                IoWorkers = random.Next(3),
                FramesInFlight = random.Next(1, 4),
                Store = new DiskCache(folder["cache"], 1 << 30),
            };
            graph.RunWith(new Probe(), options with { Frames = FrameSelection.Parse("-99-99x2,-98-99x4") });
            graph.RunWith(watcher, options);

            Assert.All(sequences, (sequence, i) => Assert.Equal(
                sequence.Select(frame => (frame.Key, frame.Value)).Order(), watcher.WrittenBy($"out{i}")));
            Assert.Equal(0, watcher.Live);
        });

    private static (string, Dictionary<int, long>) RandomNode(Random random, List<Dictionary<int, long>> earlier)
    {
        if (earlier.Count < 2)
        {
            int[] frames = [.. Enumerable.Range(random.Next(20), 9).Where((_, i) => i < 3 || random.Next(4) > 0)];
            return ($"count range={string.Join(',', frames)}", frames.ToDictionary(frame => frame, f => (long)f));
        }

        var (i, j, by) = (random.Next(earlier.Count), random.Next(earlier.Count), random.Next(-6, 7));
        var (a, b) = (earlier[i], earlier[j]);
        return random.Next(4) switch
        {
            0 => ($"delay a<n{i} by={by}", a.ToDictionary(frame => frame.Key + by, frame => frame.Value)),
            1 => ($"gather a<n{i} b<n{j}",
                a.Keys.Union(b.Keys).ToDictionary(f => f, f => a.GetValueOrDefault(f) + 3 * b.GetValueOrDefault(f))),
            2 => ($"stored-accumulate a<n{i}", a.Keys.ToDictionary(
                now => now, now => a.Keys.Where(f => f <= now).Order().Aggregate(0L, (sum, f) => a[f] + 2 * sum))),
            _ => ($"blur a<n{i} reach=2", a.Keys.ToDictionary(
                now => now, now => a.Keys.Where(f => Math.Abs(f - now) <= 2).Sum(f => (10 + f - now) * a[f]))),
        };
    }
}
