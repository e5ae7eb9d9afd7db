namespace Lnst.Editor.Search;

/// <summary>The groups in the folder <c>groups</c> beside the templates.</summary>
internal sealed class ShippedGroups(NodeCatalogue catalogue, IReadOnlyList<string> templates)
{
    private string[] Files => field ??=
    [
        .. templates.Select(template => Path.Join(Path.GetDirectoryName(template), "groups")).Distinct()
            .Where(Directory.Exists).SelectMany(folder => Directory.GetFiles(folder, "*.lnst")).Order(),
    ];

    public IEnumerable<SearchItem> Offers => Files.Select(At).OfType<SearchItem>();

    /// <summary>Whether a file is a shipped group or a template, which are never saved over.</summary>
    public bool Holds(string path) => Files.Contains(path) || templates.Contains(path);

    public SearchItem? At(string path) => Holds(path) ? SearchItem.OfGroup(path, catalogue) : null;
}
