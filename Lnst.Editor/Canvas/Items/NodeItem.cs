using System.Text.Json;
using Lnst.Editor.Editing;
using Lnst.Editor.Layout;
using Lnst.Editor.Theme;

namespace Lnst.Editor.Canvas;

/// <summary>A node on the canvas. Its type is null for a group, a port, and what the catalogue lacks.</summary>
internal sealed partial class NodeItem : CanvasItem
{
    public NodeItem(NodeEntry entry, NodeType? type, NodeAppearance face)
        : base(entry.Id)
    {
        (Type, Face, IsGroup) = (type, face, entry.Group is not null);
        Inputs =
            [.. face.Inputs.Select((port, row) => new Connector(this, port.Name, port.Type, NodeShape.Input(row)))];
        Outputs =
        [
            .. face.Outputs.Select((port, row) => new Connector(this, null, port.Type, NodeShape.OutputAt(row))
            {
                Label = Wording.Label(port.Name),
                Wire = row == 0 ? Id : $"{Id}.{port.Name}",
            }),
        ];
        Connectors = [.. Inputs, .. Outputs];
    }

    public NodeType? Type { get; }

    public NodeAppearance Face { get; }

    public bool IsGroup { get; }

    public string Title => Face.Title;

    public IReadOnlyList<Connector> Inputs { get; }

    /// <summary>Only a group has more than one.</summary>
    public IReadOnlyList<Connector> Outputs { get; }

    public Connector? Output => Outputs.Count > 0 ? Outputs[0] : null;

    public IReadOnlyList<Connector> Connectors { get; }

    public override Rect Bounds => new(Location, NodeShape.SizeWith(Math.Max(Inputs.Count, Outputs.Count)));

    /// <summary>The name of the file that it reads, or else its id.</summary>
    [ObservableProperty]
    public partial string Caption { get; set; } = "";

    [ObservableProperty]
    public partial bool IsBypassed { get; set; }

    /// <summary>Its errors, a line each; empty when it has none.</summary>
    [ObservableProperty]
    public partial string Errors { get; set; } = "";

    /// <summary>The share of its frames that the present run has done; null outside a run.</summary>
    [ObservableProperty]
    public partial double? Progress { get; set; }

    [ObservableProperty]
    public partial bool IsRunning { get; set; }

    /// <summary>The time it took in the last run.</summary>
    [ObservableProperty]
    public partial string Timing { get; set; } = "";

    /// <summary>The output that a wire from this node starts at.</summary>
    public Connector? OutputOf(string wire) =>
        wire == $"{Id}.{Face.Outputs.FirstOrDefault()?.Name}" ? Output : Outputs.FirstOrDefault(o => o.Wire == wire);

    public void Show(NodeEntry entry)
    {
        IsBypassed = entry.Bypass;
        NodeParameter? path = Type?.Parameters.FirstOrDefault(parameter => parameter.Path != PathKind.None);
        Caption = path is not null
            && entry.Parameters.TryGetValue(path.Name, out JsonElement value)
            && Path.GetFileName(value.Text().TrimEnd('/', '\\')) is { Length: > 0 } file
                ? file
                : entry.Group is { } group ? Path.GetFileName(group.Text()) is { Length: > 0 } name ? name : "group"
                : Id;
    }

    /// <summary>What hovering over the node, or over one of its sockets, tells.</summary>
    public string Describe(Connector? socket) =>
        socket is not null ? $"{socket.Label} ({socket.Type?.Name ?? "unknown"}). {socket.Declaration?.Help}".Trim()
        : Errors.Length > 0 ? Errors
        : $"{Title}. {Face.Help}";
}
