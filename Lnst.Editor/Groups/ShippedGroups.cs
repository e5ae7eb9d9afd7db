using Lnst.Editor.Search;

namespace Lnst.Editor.Groups;

/// <summary>The groups in the folder <c>groups</c> beside the templates.</summary>
internal sealed class ShippedGroups(EditorOptions options)
{
    private string[] Files => field ??=
    [
        .. options.Templates.Select(template => Path.Join(Path.GetDirectoryName(template), "groups")).Distinct()
            .Where(Directory.Exists).SelectMany(folder => Directory.GetFiles(folder, "*.lnst")).Order(),
    ];

    public IEnumerable<Offer> Offers => Files.Select(At).OfType<Offer>();

    /// <summary>Whether a file is a shipped group or a template, which are never saved over.</summary>
    public bool Holds(string path) => Files.Contains(path) || options.Templates.Contains(path);

    public Offer? At(string path) => Holds(path) ? Offer.OfGroup(path, options.Catalogue) : null;
}
