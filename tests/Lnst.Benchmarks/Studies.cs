namespace Lnst.Benchmarks;

/// <summary>
/// The comparisons of docs/developing/method.md, each as named runs. A function sizes every graph before it is scored.
/// </summary>
internal sealed class Studies(Func<Experiment, Experiment> size)
{
    public Dictionary<string, Experiment> Sphere
    {
        get
        {
            Experiment lagrangian = size(Experiment.Of("moving-sphere")).Scored();
            Experiment eulerian = size(Experiment.Of("tnst").With("simulation", "moving-sphere"))
                .Set("optimize.firstSteps=60", "optimize.steps=5", "optimize.rate=0.5", "optimize.decay=0").Scored();
            return new()
            {
                ["LNST, translation"] = lagrangian,
                ["TNST, translation"] = eulerian,
                ["LNST, shear"] = lagrangian.Set("shear=0.6"),
                ["LNST, noise"] = lagrangian.Set("noise=1"),
            };
        }
    }

    public Dictionary<string, Experiment> Schedules
    {
        get
        {
            Experiment plume = Plume("smoke");
            return new()
            {
                ["Streaming"] = plume,
                ["Keyframes every 2"] = plume.Set("keyframes=2"),
                ["Keyframes every 10"] = plume.Set("keyframes=10"),
                ["Joint, 20 steps"] = plume.Set("joint.bypass=false", "optimize.steps=20", "smooth.bypass=true"),
                ["TNST"] = Plume("tnst"),
            };
        }
    }

    public Dictionary<string, Experiment> DensityRegulariser => Weights(
        Plume("smoke").Set("result.keepMass=false", "simulation.length=4"), 0, 0.3, 1, 30);

    public Dictionary<string, Experiment> PositionRegulariser => Weights(
        size(Experiment.Of("liquid")).Scored(input: "plain").Set("simulation.length=3"), 0, 0.05, 1);

    public Dictionary<string, Experiment> Resimulation
    {
        get
        {
            Experiment even =
                size(Experiment.Of("resimulate").Set("simulation.resolution=112", "simulation.length=12"));
            Experiment carried = even.Set("scales=1").With("carry", "carry-density", ("particles", "scales"));
            carried = new Experiment(carried.Graph.WithInput("result", "particles", "carry"));
            return new()
            {
                ["(a) The input, through the residual"] = even.Set("result.residual=true"),
                ["(b) Constant density"] = carried.Set("redistribute.bypass=true"),
                ["(c) Constant density, redistributed"] = carried,
                ["(d) One scale"] = even.Set("scales=1", "redistribute.bypass=true"),
                ["(e) One scale, redistributed"] = even.Set("scales=1"),
                ["(f) Three scales, redistributed"] = even,
            };
        }
    }

    /// <summary>Each jet scored against each style, by nodes named score + jet + style.</summary>
    public Experiment Mixing => "AB".SelectMany(jet => "AB".Select(style => (jet, style))).Aggregate(
        size(Experiment.Of("multi-fluid")),
        (graph, pair) =>
            graph.Scored($"score{pair.jet}{pair.style}", $"result{pair.jet}", $"load{pair.jet}", $"style{pair.style}"));

    private static Dictionary<string, Experiment> Weights(Experiment graph, params double[] weights) =>
        weights.ToDictionary(
        weight => FormattableString.Invariant($"{weight}"),
        weight => graph.Set(FormattableString.Invariant($"objective.weightB={weight}")));

    private Experiment Plume(string graph) =>
        size(Experiment.Of(graph).Set("simulation.resolution=96", "simulation.length=11", "simulation.preroll=66"))
            .Scored();
}
