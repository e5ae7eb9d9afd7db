namespace Lnst.Editor;

/// <summary>What a host decides about the editor.</summary>
/// <param name="Catalogue">The nodes that it offers.</param>
public sealed record EditorOptions(NodeCatalogue Catalogue)
{
    /// <summary>The graph to open, which must come from a file. Null shows the start page.</summary>
    public GraphDocument? Graph { get; init; }

    /// <summary>The absolute paths of the graphs to start from. They are never saved over.</summary>
    public IReadOnlyList<string> Templates { get; init; } = [];

    /// <summary>Where to compute: auto, cpu, cuda or cuda:N.</summary>
    public string Device { get; init; } = "auto";

    /// <summary>The CPU threads to compute on, or 0 for every core.</summary>
    public int Threads { get; init; }

    /// <summary>What Run resumes from and stores to. Previews are only kept in memory.</summary>
    public DiskCache? Store { get; init; }

    /// <summary>Where the recent files and the autosaved work are kept.</summary>
    public string StateFolder { get; init; } = Path.Combine(
        Environment.GetFolderPath(
            Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify),
        "lnst");
}
