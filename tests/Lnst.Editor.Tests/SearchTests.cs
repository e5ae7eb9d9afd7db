using Lnst.Editor.Canvas;
using Lnst.Editor.Editing;
using Lnst.Editor.Search;
using Lnst.Nodes;

namespace Lnst.Editor.Tests;

public class SearchTests
{
    [Fact]
    public void The_titles_that_have_a_word_or_begin_one_so_come_before_all_else()
    {
        static string[] Words(SearchItem type) => type.Title.ToLowerInvariant().Split(' ', '-');
        foreach (string word in BuiltIn.Catalogue.Types.Select(SearchItem.Of).SelectMany(Words).Distinct())
        {
            foreach (string query in new[] { word, word[..Math.Min(3, word.Length)] })
            {
                int[] ranks = [.. Find(query).Select(type => Words(type).Contains(query) ? 0
                    : Words(type).Any(own => own.StartsWith(query, StringComparison.Ordinal)) ? 1
                    : 2)];
                Assert.True(ranks is [< 2, ..] && ranks.SequenceEqual(ranks.Order()), query);
            }
        }
    }

    [Fact]
    public void A_title_finds_its_own_node_first() =>
        Assert.All(BuiltIn.Catalogue.Types, type => Assert.Equal(type, Find(type.Title)[0].Type));

    [Theory]
    [InlineData("styleloss", "style-loss")]
    [InlineData("export volumes", "export-volume")]
    [InlineData("temporl smooth", "temporal-smooth")]
    public void A_query_need_not_be_exact(string query, string name) => Assert.Equal(name, Find(query)[0].Name);

    private static IReadOnlyList<SearchItem> Find(string query)
    {
        var session = new GraphSession(BuiltIn.Catalogue);
        var shipped = new ShippedGroups(BuiltIn.Catalogue, templates: []);
        return new SearchViewModel(session, new GraphViewModel(session), shipped) { Query = query }.Matches;
    }
}
