using System.Diagnostics;

namespace Lnst.Benchmarks;

/// <summary>
/// A shipped graph with some changes, run for its measurements. The tests use it too, at a small size.
/// </summary>
internal sealed record Experiment(GraphDocument Graph)
{
    /// <summary>A shipped graph with its groups expanded, and each inner node under its own id.</summary>
    public static Experiment Of(string graph)
    {
        GraphDocument written = GraphDocument.Load(Path.Combine(GraphFolder(), graph + ".lnst"));
        GraphExpansion expansion = GraphExpansion.Of(written, BuiltIn.Catalogue);
        string text = expansion.Groups.Keys.Aggregate(
            expansion.Graph.Json.GetRawText(), (json, group) => json.Replace($"\"{group}/", "\""));
        return new(expansion.Groups.Count == 0 ? written : GraphDocument.Parse(text, written.Folder));
    }

    public static string GraphFolder()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Lnst.sln")))
            folder = folder.Parent ?? throw new InvalidOperationException("This runs only inside the checkout.");
        return Path.Combine(folder.FullName, "graphs");
    }

    public Experiment Set(params string[] settings) => new(Graph.WithSettings(BuiltIn.Catalogue, settings));

    /// <summary>Sets parameters, given as name=value, on every node of a type.</summary>
    public Experiment SetAll(string type, params string[] settings) =>
        Set([.. Graph.Nodes.Where(node => node.Type == type)
            .SelectMany(node => settings.Select(s => $"{node.Id}.{s}"))]);

    /// <summary>Adds a node, or puts it in the place of one with the same id.</summary>
    public Experiment With(string id, string type, params (string Port, string From)[] inputs)
    {
        GraphDocument graph = Graph.Edit(json => json["nodes"]!.AsObject().Remove(id)).WithNode(id, type);
        return new(inputs.Aggregate(graph, (wired, input) => wired.WithInput(id, input.Port, input.From)));
    }

    /// <summary>
    /// Adds a Score node for a fluid, with its style measured on the front view by a plain style loss.
    /// </summary>
    public Experiment Scored(
        string id = "score", string result = "result", string input = "load", string style = "style")
    {
        int size = Graph.Find("after")!.Parameters.TryGetValue("size", out var given) ? given.GetInt32() : 450;
        Experiment Loss(Experiment graph, string name, string volume) => graph
            .With(name + "View", "render", ("volume", volume)).Set($"{name}View.size={size}")
            .With(name, "style-loss", ("image", name + "View"), ("style", style), ("network", "network"));
        return Loss(Loss(this, id + "After", result), id + "Before", input)
            .With(
                id, "score", ("volume", result), ("flow", input), ("loss", id + "After"), ("plainLoss", id + "Before"));
    }

    /// <summary>Runs the graph. With no folder, nothing is exported.</summary>
    public Findings Run(Compute compute, string? folder = null, string? frames = null)
    {
        Experiment chosen = folder is not null ? this : SetAll("export-volume", "bypass=true")
            .SetAll("export-particles", "bypass=true").SetAll("export-mesh", "bypass=true")
            .SetAll("export-preview", "bypass=true");
        var events = new List<RunEvent>();
        var clock = Stopwatch.StartNew();
        RunReport report = GraphPlan.Compile(chosen.Graph, BuiltIn.Catalogue).Run(compute.Configure(new RunOptions
        {
            OutputFolder = folder ?? "out",
            Frames = frames is null ? null : FrameSelection.Parse(frames),
            Observer = happening =>
            {
                if (happening is Measurement or NodeMessage)
                    events.Add(happening);
            },
        }));
        return new Findings(
            report, clock.Elapsed, [.. events.OfType<Measurement>()], [.. events.OfType<NodeMessage>()]);
    }
}

/// <summary>What a run measured and said.</summary>
internal sealed record Findings(RunReport Report, TimeSpan Elapsed, Measurement[] Measurements, NodeMessage[] Messages)
{
    /// <summary>The mean of a figure over the frames.</summary>
    public double this[string name, string node = "score"] => Series(name, node).Average();

    /// <summary>The time that the method's own nodes took for a frame, without sources, scores and exports.</summary>
    public double SecondsPerFrame => Report.Nodes
        .Where(node => node.Node.Type.Category is not ("Sources" or "Export"))
        .Where(node => !node.Node.Id.StartsWith("score", StringComparison.Ordinal))
        .Sum(node => node.Busy.TotalSeconds) / Report.Nodes.Max(node => node.FramesDone);

    public double[] Series(string name, string node = "score") =>
        [.. Measurements.Where(m => m.Name == name && m.NodeId == node).OrderBy(m => m.Frame).Select(m => m.Value)];
}
