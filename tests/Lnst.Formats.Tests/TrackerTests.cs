using System.Numerics;

namespace Lnst.Formats.Tests;

public sealed class TrackerTests
{
    [Theory]
    [InlineData("sph-dambreak-3d", 1, 0.99)]
    [InlineData("sph-dambreak-3d", 2, 0.95)]
    [InlineData("sph-dambreak-2d", 1, 0.99)]
    [InlineData("sph-dambreak-2d", 2, 0.99)]
    public void A_shuffled_simulation_gets_its_true_ids_back(string name, int step, double share)
    {
        var cache = ParticleCache.Open(Repository.Corpus(name), new());
        IEnumerable<int> frames = cache.Frames.Where((_, i) => i % step == 0).Take(4);
        AssertRecovered(frames.Select(frame => (frame, cache.Read(frame))), share, shuffle: true);
    }

    [Theory]
    [InlineData(0.002f)]
    [InlineData(0.1f)]
    public void A_vortex_is_followed_at_any_time_step_through_births_and_deaths(float step)
    {
        IEnumerable<int> frames = [0, 1, 3];
        AssertRecovered(frames.Select(f => (f, Vortex(f * step, 200 * f, 5000 + 300 * f))), 0.98, shuffle: true);
    }

    [Fact]
    public void Without_velocity_a_fixed_order_is_recognised_however_far_particles_move() => AssertRecovered(
        Enumerable.Range(0, 3).Select(f => (f, Vortex(0.4f * f, 0, 5000) with { Velocity = null })), 1, shuffle: false);

    [Fact]
    public void Without_velocity_slow_particles_are_matched_by_position() => AssertRecovered(
        Enumerable.Range(0, 3).Select(f => (f, Vortex(0.002f * f, 0, 5000) with { Velocity = null })), 0.99, true);

    [Fact]
    public void Most_of_Blenders_flip_particles_are_followed_to_where_their_velocity_leads()
    {
        var cache = ParticleCache.Open(Repository.Corpus("blender-liquid"), new());
        var tracker = new ParticleTracker();
        ParticleFrame before = cache.Read(16), after = cache.Read(17);
        var index = tracker.Identify(16, before).Index().ToDictionary(one => one.Item, one => one.Index);
        double[] misses = [.. tracker.Identify(17, after).Index().Where(one => index.ContainsKey(one.Item))
            .Select(one => before.Points.Positions.GetPoint(index[one.Item])
                + before.Velocity!.GetPoint(index[one.Item]) * (1.0 / 24) - after.Points.Positions.GetPoint(one.Index))
            .Select(miss => miss.Length * 16).Order()];
        Assert.InRange(misses.Length, 0.85 * before.Points.Count, before.Points.Count);
        Assert.InRange(misses[misses.Length / 2], 0, 0.15);
    }

    [Fact]
    public void The_files_ids_are_used_and_carried_into_a_frame_without_any()
    {
        var tracker = new ParticleTracker();
        ParticleFrame first = Vortex(0, 100, 600);
        Assert.Same(first.Ids, tracker.Identify(1, first));
        Assert.Equal(first.Ids, tracker.Identify(2, Vortex(0.01f, 100, 600) with { Ids = null }));
    }

    [Fact]
    public void Empty_tiny_and_coincident_frames_get_distinct_ids()
    {
        var tracker = new ParticleTracker();
        foreach (var (frame, count) in ((int[])[0, 1, 1, 2, 0, 20000, 20001]).Index())
        {
            float[] zeros = new float[3 * count];
            var particles = new ParticleFrame { Points = new(zeros, []), Velocity = zeros };
            Assert.Equal(count, tracker.Identify(frame, particles).Distinct().Count());
        }
    }

    /// <summary>Particles that turn about z, faster with height.</summary>
    private static ParticleFrame Vortex(float time, int first, int end)
    {
        var random = new Random(1);
        List<float> positions = [], velocity = [];
        for (int id = 0; id < end; id++)
        {
            var start = 2 * new Vector3(random.NextSingle(), random.NextSingle(), random.NextSingle()) - Vector3.One;
            float spin = 2 + start.Z;
            Vector3 at = Vector3.Transform(start, Matrix4x4.CreateRotationZ(spin * time));
            positions.AddRange(id < first ? [] : [at.X, at.Y, at.Z]);
            velocity.AddRange(id < first ? [] : [-spin * at.Y, spin * at.X, 0]);
        }
        long[] ids = [.. Enumerable.Range(first, end - first).Select(id => (long)id)];
        return new ParticleFrame { Points = new([.. positions], []), Velocity = [.. velocity], Ids = ids };
    }

    private static void AssertRecovered(IEnumerable<(int, ParticleFrame)> frames, double share, bool shuffle)
    {
        var tracker = new ParticleTracker();
        var random = new Random(2);
        Dictionary<long, long>? given = null;
        foreach (var (number, frame) in frames)
        {
            int[] order = [.. Enumerable.Range(0, frame.Points.Count)];
            random.Shuffle(shuffle ? order : []);
            float[]? velocity =
                frame.Velocity is null ? null : new PointCloud(frame.Velocity, []).Select(order).Positions;
            long[] ids = tracker.Identify(number, new() { Points = frame.Points.Select(order), Velocity = velocity });
            Assert.Equal(ids.Length, ids.Distinct().Count());

            Dictionary<long, long> now = order.Select(i => frame.Ids![i]).Zip(ids).ToDictionary();
            if (given is not null)
                Assert.InRange(now.Keys.Intersect(given.Keys).Average(id => now[id] == given[id] ? 1.0 : 0), share, 1);
            given = now;
        }
    }
}
