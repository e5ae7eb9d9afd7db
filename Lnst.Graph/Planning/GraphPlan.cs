namespace Lnst.Graph;

/// <summary>
/// A graph that is free of errors, reduced to the nodes that will run. Compiling one does no work on any frame.
/// </summary>
public sealed class GraphPlan
{
    internal GraphPlan(GraphDocument document, IReadOnlyList<PlannedNode> nodes, IReadOnlyList<NodeMessage> notes)
    {
        Document = Expanded = document;
        Nodes = nodes;
        Notes = notes;
    }

    /// <summary>The document it was compiled from.</summary>
    public GraphDocument Document { get; }

    /// <summary>The same with its groups expanded, as their files were when it was compiled.</summary>
    public GraphDocument Expanded { get; internal init; }

    /// <summary>The nodes that feed a sink, and the sinks. Each comes after its inputs.</summary>
    public IReadOnlyList<PlannedNode> Nodes { get; }

    /// <summary>Says which nodes were replaced by their fallbacks, and warns of exports that may clash.</summary>
    public IReadOnlyList<NodeMessage> Notes { get; }

    /// <summary>Checks a document against a catalogue, and resolves its bypasses, fallbacks and paths.</summary>
    /// <param name="document">The graph.</param>
    /// <param name="catalogue">The node types it may use.</param>
    /// <param name="isUserFault">
    /// Picks the exceptions from a node's Validate, besides <see cref="NodeException"/>, that count as errors.
    /// </param>
    /// <exception cref="GraphException">Lists every error.</exception>
    public static GraphPlan Compile(
        GraphDocument document, NodeCatalogue catalogue, Func<Exception, bool>? isUserFault = null)
    {
        var draft = new GraphDraft(document, catalogue);
        GraphPlan plan = new Planner(draft, isUserFault ?? (_ => false)).Plan();
        return draft.Faults is { Count: > 0 } faults ? throw new GraphException(document.FilePath, faults) : plan;
    }

    /// <summary>Compiles only these nodes and what feeds them, whatever is wrong elsewhere in the graph.</summary>
    /// <exception cref="GraphException">Lists the errors of those nodes.</exception>
    public static GraphPlan CompileFor(
        IReadOnlyCollection<string> ids,
        GraphDocument document,
        NodeCatalogue catalogue,
        Func<Exception, bool>? isUserFault = null)
    {
        var planner = new Planner(new GraphDraft(document, catalogue), isUserFault ?? (_ => false));
        (GraphPlan plan, GraphFault[] faults) = planner.PlanFor(ids);
        return faults.Length > 0 ? throw new GraphException(document.FilePath, faults) : plan;
    }

    /// <summary>The plan with each node's readers fed by what <see cref="RunOptions.Rewrite"/> makes of it.</summary>
    internal GraphPlan Rewritten(Func<PlannedNode, PlannedNode> rewrite)
    {
        var standIns = new Dictionary<PlannedNode, PlannedNode>();
        var (ordered, seen) = (new List<PlannedNode>(), new HashSet<PlannedNode>());
        void Add(PlannedNode node)
        {
            if (!seen.Add(node))
                return;
            foreach (PlannedNode feed in node.Inputs.Values)
                Add(feed);
            ordered.Add(node);
        }

        foreach (PlannedNode node in Nodes)
        {
            var inputs = node.Inputs.ToDictionary(input => input.Key, input => standIns[input.Value]);
            Add(standIns[node] = rewrite(
                new(node.Id, node.Type, node.Parameters, inputs) { Prepared = node.Prepared }));
        }

        return new GraphPlan(Document, ordered, Notes) { Expanded = Expanded };
    }
}

/// <summary>A node that will run, with all that its result depends on.</summary>
/// <param name="id">Its id in the document.</param>
/// <param name="type">Its declaration.</param>
/// <param name="parameters">The value of every parameter, defaults included, with paths absolute.</param>
/// <param name="inputs">What feeds each wired port.</param>
public sealed class PlannedNode(
    string id,
    NodeType type,
    IReadOnlyDictionary<NodeParameter, object> parameters,
    IReadOnlyDictionary<NodeInput, PlannedNode> inputs)
{
    /// <summary>Its id in the document.</summary>
    public string Id { get; } = id;

    /// <summary>Its declaration.</summary>
    public NodeType Type { get; } = type;

    /// <summary>The value or <see cref="KeyCurve"/> of every parameter, defaults too, with paths absolute.</summary>
    public IReadOnlyDictionary<NodeParameter, object> Parameters { get; } = parameters;

    /// <summary>What feeds each wired port.</summary>
    public IReadOnlyDictionary<NodeInput, PlannedNode> Inputs { get; } = inputs;

    /// <summary>Whether it depends on no source and no keys, so that it runs once.</summary>
    public bool IsConstant { get; } = type.Kind != NodeKind.Source
        && !parameters.Values.OfType<KeyCurve>().Any()
        && inputs.Values.All(input => input.IsConstant);

    /// <summary>The frames at which its parameters have keys, ascending.</summary>
    internal int[] KeyFrames { get; } =
        [.. parameters.Values.OfType<KeyCurve>().SelectMany(curve => curve.Keys.Keys).Distinct().Order()];

    /// <summary>An instance that a trial built by hand, to use in place of a new one.</summary>
    internal Node? Prepared { get; init; }

    internal IEnumerable<(NodeParameter Parameter, string Path)> Files =>
        Parameters.Where(entry => entry.Key.Path == PathKind.File && entry.Value is string { Length: > 0 })
            .Select(entry => (entry.Key, (string)entry.Value));

    /// <summary>The nodes that feed it, directly or not.</summary>
    public IEnumerable<PlannedNode> Upstream()
    {
        var found = new HashSet<PlannedNode>();
        for (var ahead = new Stack<PlannedNode>([this]); ahead.TryPop(out PlannedNode? node);)
        {
            foreach (PlannedNode feed in node.Inputs.Values.Where(found.Add))
            {
                ahead.Push(feed);
                yield return feed;
            }
        }
    }

    /// <summary>The same node with another value for a parameter, in the place of any keyframes.</summary>
    /// <exception cref="ArgumentException">It has no such parameter.</exception>
    public PlannedNode With(string parameter, object value)
    {
        NodeParameter changed = Type.FindParameter(parameter)
            ?? throw new ArgumentException($"{Type.Name} has no parameter '{parameter}'.", nameof(parameter));
        Node? prepared = Prepared?.Copy();
        if (prepared is not null)
            changed.Assign(prepared, value, frame: 0);
        var values = new Dictionary<NodeParameter, object>(Parameters) { [changed] = value };
        return new PlannedNode(Id, Type, values, Inputs) { Prepared = prepared };
    }

    internal Node Instantiate()
    {
        Node node = Prepared ?? Type.Instantiate();
        node.Id = Id;
        if (Prepared is null)
            Prepare(node);
        foreach ((NodeInput input, PlannedNode feed) in Inputs)
            input.PortOf(node)!.IsConstant = feed.IsConstant;
        return node;
    }

    private void Prepare(Node node)
    {
        foreach ((NodeParameter parameter, object value) in Parameters)
            parameter.Assign(node, value, KeyFrames.FirstOrDefault());
        foreach (NodeInput input in Inputs.Keys)
            input.Connect(node);
    }

    /// <summary>The node with one frame's values.</summary>
    internal Node At(Node node, int frame)
    {
        if (KeyFrames.Length == 0)
            return node;
        // A copy, as frames run at once and a deferred result may read its node later. A sink does neither, and
        // keeps in its fields what Finish needs.
        Node posed = Type.Kind == NodeKind.Sink ? node : node.Copy();
        foreach ((NodeParameter parameter, object value) in Parameters.Where(entry => entry.Value is KeyCurve))
            parameter.Assign(posed, value, frame);
        return posed;
    }

    /// <summary>The node at each of its keys in turn, which is where its values are at their extremes.</summary>
    internal IEnumerable<Node> AtKeys(Node node) => KeyFrames.DefaultIfEmpty().Select(frame => At(node, frame));
}
