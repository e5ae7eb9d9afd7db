namespace Lnst.Cli.Farm;

/// <summary>A stretch of a job's frames that is stylized by itself.</summary>
/// <param name="First">Where it starts. Its frames before <paramref name="From"/> only let the pattern settle.</param>
/// <param name="From">The first frame that is used, and where the fade from the chunk before begins.</param>
/// <param name="Last">Where it ends.</param>
internal sealed record Chunk(int First, int From, int Last)
{
    /// <summary>Even shares of the frames, each reaching over its ends by half the overlap.</summary>
    /// <param name="frames">Ascending. There must be at least an overlap of them to a chunk.</param>
    /// <param name="count">The number of chunks.</param>
    /// <param name="overlap">The frames that two chunks have in common.</param>
    /// <param name="warmUp">The frames before those.</param>
    /// <param name="every">The distance between keyframes. A chunk starts on one, so that all have the same.</param>
    public static Chunk[] Divide(IReadOnlyList<int> frames, int count, int overlap, int warmUp, int every)
    {
        List<int> keys = [frames[0]];
        foreach (int frame in frames.Where(frame => frame >= keys[^1] + every))
            keys.Add(frame);

        int Seam(int number) => (int)((long)number * frames.Count / count);
        return [.. Enumerable.Range(0, count).Select(number =>
        {
            int from = number == 0 ? 0 : Seam(number) - overlap / 2;
            int end = number == count - 1 ? frames.Count : Seam(number + 1) - overlap / 2 + overlap;
            int start = frames[Math.Max(0, from - warmUp)];
            return new Chunk(keys.FindLast(key => key <= start), frames[from], frames[end - 1]);
        })];
    }

    /// <summary>The chunks, by index, whose results make up a frame, with weights that add up to 1.</summary>
    public static (int Index, float Weight)[] Shares(IReadOnlyList<Chunk> chunks, IReadOnlyList<int> frames, int frame)
    {
        int later = chunks.Count(chunk => chunk.From <= frame) - 1;
        if (later == 0 || chunks[later - 1].Last < frame)
            return [(later, 1)];
        int[] common = [.. frames.Where(other => other >= chunks[later].From && other <= chunks[later - 1].Last)];
        float weight = (Array.IndexOf(common, frame) + 1f) / (common.Length + 1);
        return [(later - 1, 1 - weight), (later, weight)];
    }
}
