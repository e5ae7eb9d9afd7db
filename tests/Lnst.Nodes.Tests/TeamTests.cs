using Lnst.Nodes.Operators.Fused;

namespace Lnst.Nodes.Tests;

public class TeamTests
{
    [Fact]
    public void Every_thread_of_the_budget_takes_part_and_each_piece_runs_once()
    {
        using var lab = new Lab(threads: 3);
        using var met = new Barrier(3);
        int[] runs = new int[100];

        Team.For(runs.Length, piece =>
        {
            Assert.True(piece >= 3 || met.SignalAndWait(TimeSpan.FromMinutes(1)));
            Interlocked.Increment(ref runs[piece]);
        });

        Assert.All(runs, count => Assert.Equal(1, count));
    }

    [Theory]
    [MemberData(nameof(SplatTests.Seeds), MemberType = typeof(SplatTests))]
    public void Each_piece_runs_once_however_many_members_turn_up(int seed)
    {
        var random = new Random(seed);
        int[] runs = new int[random.Next(5000)];
        var work = new TeamWork(runs.Length, random.Next(1, 9), piece => Interlocked.Increment(ref runs[piece]));

        Parallel.For(0, random.Next(1, 9), _ => work.Share());

        Assert.Null(work.Failure);
        Assert.All(runs, count => Assert.Equal(1, count));
    }

    [Fact]
    public void A_failure_on_any_thread_reaches_the_caller()
    {
        using var lab = new Lab(threads: 3);

        Assert.Throws<FormatException>(() => Team.For(100, _ => throw new FormatException()));
    }
}
