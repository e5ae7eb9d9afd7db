using System.Text.Json;
using Lnst.Editor.Editing;
using Lnst.Editor.Layout;

namespace Lnst.Editor.Canvas;

/// <summary>A node on the canvas. Its type is null when the catalogue does not know it.</summary>
internal sealed partial class NodeItem : CanvasItem
{
    public NodeItem(NodeEntry entry, NodeType? type)
        : base(entry.Id)
    {
        Type = type;
        Title = type?.Title ?? entry.Type;
        Inputs =
        [
            .. NodeShape.Ports(entry, type).Select(
                (port, index) => new Connector(this, port, type?.FindInput(port)?.Type, NodeShape.Input(index))),
        ];
        Output = type is { Output: null } ? null : new Connector(this, null, type?.Output, NodeShape.Output);
        Connectors = Output is null ? Inputs : [.. Inputs, Output];
    }

    public NodeType? Type { get; }

    public string Title { get; }

    public IReadOnlyList<Connector> Inputs { get; }

    public Connector? Output { get; }

    public IReadOnlyList<Connector> Connectors { get; }

    public override Rect Bounds => new(Location, NodeShape.SizeWith(Inputs.Count));

    /// <summary>The name of the file that it reads, or else its id.</summary>
    [ObservableProperty]
    public partial string Caption { get; set; } = "";

    [ObservableProperty]
    public partial bool IsBypassed { get; set; }

    /// <summary>Its faults, a line each; empty when it has none.</summary>
    [ObservableProperty]
    public partial string Faults { get; set; } = "";

    /// <summary>The share of its frames that the present run has done; null outside a run.</summary>
    [ObservableProperty]
    public partial double? Progress { get; set; }

    [ObservableProperty]
    public partial bool IsRunning { get; set; }

    /// <summary>The time it took in the last run.</summary>
    [ObservableProperty]
    public partial string Timing { get; set; } = "";

    /// <summary>Whether this item can go on standing for the entry.</summary>
    public bool Matches(NodeEntry entry, NodeType? type) => Type == type
        && Title == (type?.Title ?? entry.Type)
        && Inputs.Select(input => input.Port).SequenceEqual(NodeShape.Ports(entry, type));

    public void Show(NodeEntry entry)
    {
        IsBypassed = entry.Bypass;
        NodeParameter? path = Type?.Parameters.FirstOrDefault(parameter => parameter.Path != PathKind.None);
        Caption = path is not null
            && entry.Parameters.TryGetValue(path.Name, out JsonElement value)
            && Path.GetFileName(value.Text().TrimEnd('/', '\\')) is { Length: > 0 } file
                ? file
                : Id;
    }

    /// <summary>What hovering over the node, or over one of its sockets, tells.</summary>
    public string Describe(Connector? socket) =>
        socket is not null ? $"{socket.Label} ({socket.Type?.Name ?? "unknown"}). {socket.Declaration?.Help}".Trim()
        : Faults.Length > 0 ? Faults
        : $"{Title}. {Type?.Help}";
}
