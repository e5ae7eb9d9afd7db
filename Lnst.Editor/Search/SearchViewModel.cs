using Lnst.Editor.Canvas;
using Lnst.Editor.Editing;
using Lnst.Editor.Layout;

namespace Lnst.Editor.Search;

/// <summary>Finds a node type and adds it at the pointer, wired to any wire that lies or was dropped there.</summary>
internal sealed partial class SearchViewModel(GraphSession session, GraphViewModel graph) : ObservableObject
{
    private Connector? loose;
    private Point place;

    [ObservableProperty]
    public partial bool IsOpen { get; set; }

    [ObservableProperty]
    public partial string Query { get; set; } = "";

    [ObservableProperty]
    public partial string Prompt { get; private set; } = "";

    [ObservableProperty]
    public partial IReadOnlyList<NodeType> Matches { get; private set; } = [];

    [ObservableProperty]
    public partial NodeType? Chosen { get; set; }

    public void OpenFor(Connector? wire)
    {
        loose = wire;
        place = graph.MouseLocation;
        Prompt = wire?.Type is { } type
            ? $"Nodes that {(wire.IsInput ? "give" : "take")} {type.Name}"
            : "Search nodes";
        Query = "";
        Filter();
        IsOpen = true;
    }

    public void MoveChoice(int by)
    {
        if (Matches.Count > 0)
            Chosen = Matches[Math.Clamp(Matches.TakeWhile(type => type != Chosen).Count() + by, 0, Matches.Count - 1)];
    }

    [RelayCommand]
    private void Open() => OpenFor(null);

    [RelayCommand]
    private void Accept()
    {
        if (Chosen is not { } type)
            return;
        IsOpen = false;
        string id = session.Document.FreeId(type);
        Point corner = NodeShape.Snapped(loose is { IsInput: true } ? place - NodeShape.Output : place);
        session.Apply($"add {type.Title}", document =>
        {
            document = document.WithNodeAt(id, type, corner);
            return loose is null ? Splice.Near(place, id, type, graph.Connections)?.Into(document) ?? document
                : loose.IsInput ? document.WithWire(id, loose.Node.Id, loose.Port!)
                : document.WithWire(loose.Node.Id, id, PortFor(type, loose)!.Name);
        });
        graph.Select(graph.Find(id));
    }

    private static NodeInput? PortFor(NodeType type, Connector output) => type.Inputs
        .Where(input => output.Type?.IsAssignableTo(input.Type) ?? true)
        .OrderByDescending(input => input.IsRequired).FirstOrDefault();

    partial void OnQueryChanged(string value) => Filter();

    private void Filter()
    {
        Matches = [.. Ranking.Of(session.Catalogue.Types.Where(Fits), Query)];
        Chosen = Matches.Count > 0 ? Matches[0] : null;
    }

    private bool Fits(NodeType type) => loose is null || (loose.IsInput
        ? type.Output?.IsAssignableTo(loose.Type ?? typeof(object)) ?? false
        : PortFor(type, loose) is not null);
}
