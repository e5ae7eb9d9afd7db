using Lnst.Benchmarks;

namespace Lnst.Nodes.Tests;

/// <summary>Small versions of the comparisons in docs/developing/method.md.</summary>
public class StudyTests
{
    private static readonly Studies Studies = new(Small.Study);

    [Fact]
    public void The_pattern_stays_on_a_moving_sphere_better_than_with_tnst_unless_noise_stirs_it()
    {
        var runs = Run(Studies.Sphere);
        double still = runs["LNST, translation"]["flicker"];

        Assert.InRange(runs["LNST, translation"]["style"], 0, 0.36);
        Assert.InRange(still, 0, 0.85 * runs["TNST, translation"]["flicker"]);
        Assert.InRange(runs["LNST, shear"]["flicker"], 0, 0.21);
        Assert.InRange(runs["LNST, noise"]["flicker"], 2.5 * still, 0.7);
    }

    [Fact]
    public void Every_schedule_gives_a_style_and_sparser_keyframes_weaken_it_at_about_the_same_flicker()
    {
        var runs = Run(Studies.Schedules);

        Assert.InRange(runs["Streaming"]["style"], 0, 0.55);
        Assert.InRange(runs["Keyframes every 2"]["style"], 0, 0.65);
        Assert.InRange(runs["Keyframes every 10"]["style"], 0, 0.71);
        Assert.InRange(runs["Joint, 20 steps"]["style"], 0, 0.6);
        Assert.InRange(runs["TNST"]["style"], 0, 0.38);
        Assert.All(runs.Values, run => Assert.InRange(run["flicker"], 0, 0.43));
        Assert.InRange(runs["Streaming"]["style"], 0, 0.9 * runs["Keyframes every 10"]["style"]);
        Assert.InRange(runs["Keyframes every 10"]["flicker"], 0, 1.1 * runs["Streaming"]["flicker"]);
        Assert.Equal(3, runs["Keyframes every 2"].Series("loss", "optimize").Length);
        Assert.Equal(1, runs["Streaming"]["mass"], 1e-4);
    }

    [Fact]
    public void The_mass_error_falls_as_the_density_regulariser_weighs_more()
    {
        double[] errors = [.. Run(Studies.DensityRegulariser).Values.Select(run => Math.Abs(run["mass"] - 1))];

        // Adam's steps do not shrink, so from a weight of 1 on, rounding decides which error is less.
        AssertFalling([errors[0], errors[1], errors[3]]);
        AssertFalling([errors[0] / 3, errors[2..].Max()]);
    }

    [Fact]
    public void Crowding_falls_as_the_position_regulariser_weighs_more() =>
        AssertFalling(Run(Studies.PositionRegulariser).Values.Select(run => run["crowding"]));

    [Fact]
    public void Sampling_beats_carrying_and_the_full_method_beats_both()
    {
        // A carried density needs some frames to go stale.
        double[] psnr =
            [.. Studies.Resimulation.Values.Select(graph => graph.Set("simulation.length=20").Run(Small.Cpu)["psnr"])];

        AssertFalling([psnr[0], psnr[5], psnr[4], psnr[3], psnr[1]]);
        AssertFalling([psnr[4], psnr[2]]);
    }

    [Fact]
    public void Each_jet_is_nearer_to_its_own_style_than_the_other_jet_is()
    {
        Findings run = Studies.Mixing.Run(Small.Cpu);
        double Last(string node) => run.Series("style", node)[^1];

        Assert.InRange(Last("scoreAA"), 0, 0.82 * Last("scoreBA"));
        Assert.InRange(Last("scoreBB"), 0, 0.75 * Last("scoreAB"));
    }

    private static Dictionary<string, Findings> Run(Dictionary<string, Experiment> study) =>
        study.ToDictionary(run => run.Key, run => run.Value.Run(Small.Cpu));

    private static void AssertFalling(IEnumerable<double> values) =>
        Assert.Equal(values.Distinct().OrderDescending(), values);
}
