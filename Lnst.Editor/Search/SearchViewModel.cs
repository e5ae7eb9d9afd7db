using Lnst.Editor.Canvas;
using Lnst.Editor.Editing;
using Lnst.Editor.Layout;

namespace Lnst.Editor.Search;

/// <summary>Finds a node type and adds it at the pointer, wired to any wire that lies or was dropped there.</summary>
internal sealed partial class SearchViewModel(GraphSession session, GraphViewModel graph, ShippedGroups shipped)
    : ObservableObject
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
    public partial IReadOnlyList<SearchItem> Matches { get; private set; } = [];

    [ObservableProperty]
    public partial SearchItem? Chosen { get; set; }

    private SearchItem[] Offers => field ??= [.. session.Catalogue.Types.Select(SearchItem.Of), .. shipped.Offers];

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
        if (Chosen is not { } offer)
            return;
        IsOpen = false;
        string id = offer.FreeId(session.Document);
        Point corner = NodeShape.Snapped(loose is { IsInput: true } ? place - NodeShape.Output : place);
        session.Apply($"add {offer.Title}", document =>
        {
            document = offer.AddTo(document, session.Catalogue, id, corner);
            Splice? splice = offer.Type is { } type ? Splice.Near(place, id, type, graph.Connections) : null;
            return loose is null ? splice?.Into(document) ?? document
                : loose.IsInput ? document.WithWire(id, loose.Node.Id, loose.Port!)
                : document.WithWire(loose.Wire, id, PortFor(offer, loose)!.Name);
        });
        graph.Select(graph.Find(id));
    }

    private static GroupPort? PortFor(SearchItem offer, Connector output) =>
        offer.Inputs.FirstOrDefault(input => Suits(output.Type, input.Type));

    private static bool Suits(Type? given, Type? taken) =>
        given is null || taken is null || given.IsAssignableTo(taken);

    partial void OnQueryChanged(string value) => Filter();

    private void Filter()
    {
        IEnumerable<SearchItem> offers = session.Level.Group is null ? Offers : [.. Offers, .. SearchItem.Ports];
        Matches = [.. Ranking.Of(offers.Where(Fits), Query)];
        Chosen = Matches.Count > 0 ? Matches[0] : null;
    }

    private bool Fits(SearchItem offer) => loose is null || (loose.IsInput
        ? offer.Outputs is [var first, ..] && Suits(first.Type, loose.Type)
        : PortFor(offer, loose) is not null);
}
