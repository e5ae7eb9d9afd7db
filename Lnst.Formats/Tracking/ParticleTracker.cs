namespace Lnst.Formats;

/// <summary>Gives particles lasting ids, even if their files have none. Not thread-safe.</summary>
public sealed class ParticleTracker
{
    private (int Frame, MatchingFrame MatchingFrame, long[] Ids)? previous;
    private float stepPerFrame;
    private long nextId;

    /// <summary>What the tracker remembers besides the last frame's particles and their ids.</summary>
    public (float StepPerFrame, long NextId) Progress => (stepPerFrame, nextId);

    /// <summary>Goes back to just after <see cref="Identify"/> gave these ids, and had this progress.</summary>
    public void Resume(int frame, ParticleFrame particles, long[] ids, (float StepPerFrame, long NextId) progress)
    {
        previous = (frame, new MatchingFrame(particles.Points.Positions, particles.Velocity), ids);
        (stepPerFrame, nextId) = progress;
    }

    /// <summary>
    /// The file's ids where it has usable ones. Otherwise a particle takes the id of the one that its position and
    /// velocity lead back to in the last frame given, or a new one. Ids are unique within a frame.
    /// </summary>
    /// <param name="frame">Rising, though not always by 1. Going back starts afresh.</param>
    /// <param name="particles">Its arrays are kept until the next call, and must not change.</param>
    public long[] Identify(int frame, ParticleFrame particles)
    {
        var current = new MatchingFrame(particles.Points.Positions, particles.Velocity);
        long[] ids = particles.Ids ?? Inherit(frame, current);
        if (ids.Length > 0)
            nextId = Math.Max(nextId, ids.Max() + 1);
        previous = (frame, current, ids);
        return ids;
    }

    private long[] Inherit(int frame, MatchingFrame current)
    {
        long[] ids = new long[current.Count];
        int[]? source = null;
        if (previous is var (lastFrame, last, _) && frame > lastFrame && last.Count > 0 && current.Count > 0)
        {
            MotionModel motion = MotionModel.Estimate(last, current, stepPerFrame * (frame - lastFrame));
            stepPerFrame = motion.Step / (frame - lastFrame);
            source = ParticleMatcher.Match(last, current, motion);
        }
        for (int i = 0; i < ids.Length; i++)
            ids[i] = source?[i] >= 0 ? previous!.Value.Ids[source[i]] : nextId++;
        return ids;
    }
}
