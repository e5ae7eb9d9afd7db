using Lnst.Editor.Layout;
using Lnst.Editor.Theme;

namespace Lnst.Editor.Canvas;

/// <summary>A socket: one of a node's inputs, or its output.</summary>
/// <param name="node">The node it is on.</param>
/// <param name="port">The input's name, or null for the output.</param>
/// <param name="type">What it carries, or null where that is unknown.</param>
/// <param name="offset">Its place on the node.</param>
internal sealed partial class Connector(NodeItem node, string? port, Type? type, Vector offset) : ObservableObject
{
    public NodeItem Node { get; } = node;

    public string? Port { get; } = port;

    public Type? Type { get; } = type;

    public string Label { get; init; } = Wording.Label(port ?? "output");

    /// <summary>For an output, how a wire from it is written.</summary>
    public string Wire { get; init; } = "";

    public NodeInput? Declaration { get; } = port is null ? null : node.Type?.FindInput(port);

    public bool IsInput => Port is not null;

    public Point Anchor => Node.Location + offset;

    [ObservableProperty]
    public partial bool IsConnected { get; set; }
}

/// <summary>A wire from an output to an input.</summary>
internal sealed record Connection(Connector Source, Connector Target, IReadOnlyList<KnotItem> Knots)
{
    public IEnumerable<WireCurve> Curves
    {
        get
        {
            Point from = Source.Anchor;
            foreach (KnotItem knot in Knots)
            {
                yield return new WireCurve(from, knot.Location);
                from = knot.Location;
            }

            yield return new WireCurve(from, Target.Anchor);
        }
    }
}

/// <summary>The wire that is being dragged.</summary>
/// <param name="refusal">Says why two sockets cannot be joined, or gives null.</param>
internal sealed class PendingConnection(Func<Connector, Connector, string?> refusal)
{
    private readonly Dictionary<Connector, string?> verdicts = [];

    /// <summary>Null while no wire is being dragged.</summary>
    public Connector? Source
    {
        get;
        set
        {
            field = value;
            verdicts.Clear();
        }
    }

    /// <summary>The socket under the pointer.</summary>
    public Connector? PreviewTarget { get; set; }

    public Point TargetLocation { get; set; }

    public string? RefusalOf(Connector target) => Source is null ? null
        : verdicts.TryGetValue(target, out string? known) ? known
        : verdicts[target] = refusal(Source, target);
}
