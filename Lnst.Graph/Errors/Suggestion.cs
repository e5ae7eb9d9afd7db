using Fastenshtein;

namespace Lnst.Graph;

/// <summary>Finds what a misspelt name was meant to be.</summary>
public static class Suggestion
{
    private const int MostListed = 16;

    /// <summary>The name that is only a slip of the fingers away, or null.</summary>
    public static string? Nearest(string typed, IEnumerable<string> names)
    {
        var from = new Levenshtein(typed.ToUpperInvariant());
        // Two swapped letters count as two edits.
        int tolerated = typed.Length < 4 ? 1 : Math.Max(2, typed.Length / 4);
        return names.Select(name => (Name: name, Edits: from.DistanceFrom(name.ToUpperInvariant())))
            .Where(candidate => candidate.Edits <= tolerated)
            .OrderBy(candidate => candidate.Edits)
            .FirstOrDefault().Name;
    }

    /// <summary>A sentence that offers the nearest name, or else lists them, or else is the given advice.</summary>
    public static string For(string typed, IEnumerable<string> names, string otherwise = "Remove it.")
    {
        string[] known = [.. names];
        return Nearest(typed, known) is { } nearest ? $"Did you mean '{nearest}'?"
            : known.Length is > 0 and <= MostListed ? $"Choose from: {string.Join(", ", known)}."
            : otherwise;
    }

    /// <summary>A sentence that offers a file of nearly that name, in the same folder.</summary>
    public static string ForFile(string missing)
    {
        string? folder = Path.GetDirectoryName(missing);
        if (!Directory.Exists(folder))
            return $"The folder {folder} is missing too; check the path.";

        string[] files = Directory.GetFiles(folder, "*", new EnumerationOptions { IgnoreInaccessible = true });
        string name = Path.GetFileName(missing);
        string? nearest =
            Path.GetFileName(files.FirstOrDefault(file => Path.GetFileNameWithoutExtension(file) == name))
            ?? Nearest(name, files.Select(file => Path.GetFileName(file)));
        return nearest is null ? "Check the path." : $"Did you mean '{nearest}'?";
    }
}
