namespace Lnst.Editor.Search;

/// <summary>Orders offers by how well they answer a query.</summary>
internal static class Ranking
{
    private const StringComparison AnyCase = StringComparison.OrdinalIgnoreCase;

    /// <summary>Where a word of the query is found, best first.</summary>
    private enum Match
    {
        TitleWord,
        StartOfTitleWord,
        WithinTitle,
        StartOfHelpWord,
        Slip,
        WithinHelp,
        None,
    }

    /// <summary>The types that every word matches. A type is as good as its weakest match.</summary>
    public static IEnumerable<SearchItem> Of(IEnumerable<SearchItem> types, string query)
    {
        string[] words = Words(query);
        string phrase = string.Join(' ', words);
        return string.IsNullOrWhiteSpace(query) ? types
            : from type in types
              let matches = Array.ConvertAll(words, word => Find(word, type))
              let weakest = matches.DefaultIfEmpty(Match.None).Max()
              where weakest != Match.None
              orderby weakest, matches.Sum(match => (int)match), !type.Title.StartsWith(phrase, AnyCase),
                  type.Title.Length
              select type;
    }

    private static Match Find(string word, SearchItem type)
    {
        string[] title = Words($"{type.Title} {type.Name}");
        string help = $"{type.Category} {type.Help}";
        return title.Any(own => own.Equals(word, AnyCase)) ? Match.TitleWord
            : title.Any(own => $"{own}s".StartsWith(word, AnyCase)) ? Match.StartOfTitleWord
            : string.Concat(title).Contains(word, AnyCase) ? Match.WithinTitle
            : Words(help).Any(own => own.StartsWith(word, AnyCase)) ? Match.StartOfHelpWord
            : Suggestion.Nearest(word, [.. title, type.Title]) is not null ? Match.Slip
            : help.Contains(word, AnyCase) ? Match.WithinHelp
            : Match.None;
    }

    private static string[] Words(string text) =>
        string.Concat(text.Select(letter => char.IsLetterOrDigit(letter) ? letter : ' '))
            .Split(' ', StringSplitOptions.RemoveEmptyEntries);
}
