using Lnst.Editor.Dialogs;
using Lnst.Editor.Editing;
using Lnst.Editor.Layout;

namespace Lnst.Editor.Canvas;

/// <summary>What the canvas's gestures do to wires.</summary>
internal sealed partial class WiringCommands
{
    private readonly GraphSession session;
    private readonly GraphViewModel graph;
    private readonly StatusLine status;

    public WiringCommands(GraphSession session, GraphViewModel graph, StatusLine status)
    {
        (this.session, this.graph, this.status) = (session, graph, status);
        PendingConnection = new PendingConnection(Refusal);
    }

    /// <summary>A wire from this socket was dropped on empty space.</summary>
    public event Action<Connector>? DroppedOnNothing;

    public PendingConnection PendingConnection { get; }

    private string? Refusal(Connector one, Connector other)
    {
        if (one.IsInput == other.IsInput)
            return $"Both are {(one.IsInput ? "inputs" : "outputs")}. A wire runs from an output to an input.";
        (Connector from, Connector to) = one.IsInput ? (other, one) : (one, other);
        if (from.Type is not null && to.Type is not null && !from.Type.IsAssignableTo(to.Type))
            return $"The input takes {to.Type.Name}, but {from.Node.Title} gives {from.Type.Name}.";
        return session.Document.Upstream(from.Node.Id).Contains(to.Node.Id)
            ? $"This would close a loop: {from.Node.Title} depends on {to.Node.Title}."
            : null;
    }

    /// <summary>The target is null where the wire was dropped on empty space.</summary>
    [RelayCommand]
    private void ConnectionCompleted((Connector Source, Connector? Target) ends)
    {
        if (ends.Target is null)
        {
            DroppedOnNothing?.Invoke(ends.Source);
        }
        else if (Refusal(ends.Source, ends.Target) is { } reason)
        {
            status.ShowError(reason);
        }
        else
        {
            (Connector from, Connector to) = ends.Source.IsInput
                ? (ends.Target, ends.Source)
                : (ends.Source, ends.Target);
            session.Apply("connect", document => document.WithWire(from.Wire, to.Node.Id, to.Port!));
        }
    }

    [RelayCommand]
    private void DisconnectConnector(Connector connector) =>
        RemoveConnections([.. graph.Connections.Where(wire => wire.Source == connector || wire.Target == connector)]);

    [RelayCommand]
    private void RemoveConnections(IReadOnlyList<Connection> wires) => session.Apply(
        "disconnect", document => document.WithoutWires(wires.Select(w => (w.Target.Node.Id, w.Target.Port!))));

    /// <summary>Puts a knot at the pointer, in the curve of that index.</summary>
    [RelayCommand]
    private void SplitConnection((Connection Wire, int Index) split)
    {
        List<Point> knots = [.. split.Wire.Knots.Select(knot => knot.Location)];
        knots.Insert(split.Index, NodeShape.Snapped(graph.MouseLocation));
        Connector port = split.Wire.Target;
        session.Apply("add knot", document => document.WithKnots(port.Node.Id, port.Port!, knots));
    }
}
