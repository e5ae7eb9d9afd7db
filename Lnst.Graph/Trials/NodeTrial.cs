namespace Lnst.Graph;

/// <summary>
/// Runs one hand-built node through the real executor, on inputs given in code. Meant for unit tests.
/// </summary>
/// <example>
/// <code>
/// using var scope = new SharedScope();
/// var node = new Blend { Images = NodeTrial.Frames(a, b, c), Mask = NodeTrial.Constant(mask), Amount = 2 };
/// IReadOnlyList&lt;Image&gt; results = NodeTrial.Run(node);
/// </code>
/// </example>
public static class NodeTrial
{
    private const string TrialId = "trial";

    /// <summary>A port that carries these values at frames 1, 2, 3 and so on.</summary>
    public static Input<T> Frames<T>(params T[] values)
        where T : class => Numbered(values.Select((value, index) => (index + 1, value)));

    /// <summary>A port that carries these values at these frames.</summary>
    public static Input<T> Numbered<T>(params IEnumerable<(int Frame, T Value)> values)
        where T : class =>
        new Input<T> { Feed = new GivenFrames(values.ToDictionary(v => v.Frame, v => (object)v.Value)) };

    /// <summary>A port that carries one value at every frame.</summary>
    public static Input<T> Constant<T>(T value)
        where T : class => new() { Feed = new GivenConstant(value) };

    /// <summary>
    /// Validates and runs the node, and returns its results in frame order. <see cref="Shared"/> results belong to
    /// the caller's <see cref="SharedScope"/>.
    /// </summary>
    /// <exception cref="GraphException">The node's Validate found errors.</exception>
    public static IReadOnlyList<T> Run<T>(Node<T> node, RunOptions? options = null)
        where T : class
    {
        options ??= new RunOptions();
        var results = new SortedList<int, T>();
        using var kept = new DisposalList();
        Execute(node, options with
        {
            Observer = happening =>
            {
                if (happening is NodeFinished { NodeId: TrialId, Value: T result } finished)
                {
                    kept.Add(new RetainedValue(result));
                    results.Add(finished.Frame ?? 0, result);
                }

                options.Observer?.Invoke(happening);
            },
        });
        foreach (Shared result in results.Values.OfType<Shared>())
            SharedScope.Adopt(result.Retain());
        return [.. results.Values];
    }

    /// <summary>Validates and runs the sink. The report lists the files it wrote.</summary>
    /// <exception cref="GraphException">The node's Validate found errors.</exception>
    public static RunReport Run(SinkNode sink, RunOptions options) => Execute(sink, options);

    private static RunReport Execute(Node node, RunOptions options)
    {
        GraphFault[] errors = [.. node.CallValidate().Select(message => new GraphFault(TrialId, message))];
        if (errors.Length > 0)
            throw new GraphException(null, errors);

        var type = NodeType.Of(node.GetType());
        var inputs = new Dictionary<NodeInput, PlannedNode>();
        foreach (NodeInput input in type.Inputs)
        {
            if (input.PortOf(node)?.Feed is { } feed)
                inputs[input] = Plan($"{TrialId}-{input.Name}", NodeType.Of(feed.GetType()), feed, []);
        }

        PlannedNode[] nodes = [.. inputs.Values, Plan(TrialId, type, node, inputs)];
        return new GraphPlan(GraphDocument.Create(), nodes, []).Run(options);
    }

    private static PlannedNode Plan(string id, NodeType type, Node node, Dictionary<NodeInput, PlannedNode> inputs) =>
        new(id, type, type.Parameters.ToDictionary(p => p, p => p.ValueOf(node)), inputs) { Prepared = node };

    [Node("given-frames", "Trial")]
    private sealed class GivenFrames(Dictionary<int, object> values) : SourceNode<object>
    {
        protected override IReadOnlyList<int> Frames => [.. values.Keys];

        protected override object Read(int frame) => values[frame];
    }

    [Node("given-constant", "Trial")]
    private sealed class GivenConstant(object value) : FrameNode<object>
    {
        protected override object Process(Frame frame) => value;
    }
}
