using Lnst.Cli.Farm;

namespace Lnst.Cli.Tests;

public class ChunkTests
{
    [Fact]
    public void Each_frame_comes_from_chunks_that_hold_it_and_a_fade_takes_the_whole_overlap() =>
        Assert.All(Enumerable.Range(0, 300), seed =>
        {
            var random = new Random(seed);
            int[] frames = [.. Enumerable.Range(random.Next(-5, 5000), 90).Where(_ => random.Next(4) > 0)];
            var (overlap, warmUp, every) = (random.Next(9), random.Next(9), random.Next(1, 4));
            int count = random.Next(1, 1 + frames.Length / Math.Max(1, overlap));

            Chunk[] chunks = Chunk.Divide(frames, count, overlap, warmUp, every);

            var shares = frames.Select(frame => (Frame: frame, Of: Chunk.Shares(chunks, frames, frame))).ToArray();
            Assert.Equal((count - 1) * overlap, shares.Count(frame => frame.Of.Length == 2));
            Assert.All(shares, frame =>
            {
                Assert.Equal(1, frame.Of.Sum(share => share.Weight), 1e-6);
                Assert.All(frame.Of, one =>
                    Assert.InRange(frame.Frame, chunks[one.Index].From, chunks[one.Index].Last));
            });
            float[] places = [.. shares.Select(frame => frame.Of.Sum(share => share.Index * share.Weight))];
            Assert.All(places.Zip(places[1..], (a, b) => b - a), step =>
                Assert.InRange(step, 0, 2.001 / (overlap + 1)));
            Assert.All(chunks, chunk => Assert.True(chunk.First == frames[0]
                || frames.Count(frame => frame >= chunk.First && frame < chunk.From) >= warmUp));
        });

    [Fact]
    public void Chunks_start_on_the_keyframes_of_a_single_run() => Assert.Equal(
        [new(1, 1, 23), new(13, 18, 40)],
        Chunk.Divide([.. Enumerable.Range(1, 40)], 2, overlap: 6, warmUp: 3, every: 3));
}
