namespace Lnst.Graph.Tests;

public class CatalogueTests
{
    private static readonly NodeType Speller = TestGraphs.Catalogue.Find("spell-out")!;

    [Fact]
    public void One_class_declares_the_title_ports_and_parameters()
    {
        Assert.Equal(
            ("Spell Out", "Text", 3, NodeKind.PerFrame, Lane.Compute, typeof(string)),
            (Speller.Title, Speller.Category, Speller.Version, Speller.Kind, Speller.Lane, Speller.Output));
        Assert.Equal(
            [("a", typeof(Number), true), ("b", typeof(Number), false)],
            TestGraphs.Catalogue.Find("mix")!.Inputs.Select(input => (input.Name, input.Type, input.IsRequired)));
        Assert.Equal(
            [
                "scale=1: a number from 0.1 to 2.2 times",
                "shift=0: a number",
                "letterCase=as-written: one of as-written, upper-case",
                "loud=false: true or false",
                "cache=: a folder, a file or a pattern",
            ],
            Speller.Parameters.Select(p => $"{p.Name}={NodeParameter.Spell(p.Default)}: {p.Accepts}"));
    }

    [Fact]
    public void Help_is_the_doc_summary_as_plain_text()
    {
        Assert.Equal("Spells a Number out, as text.", Speller.Help);
        Assert.Equal("What to spell.", Speller.Inputs[0].Help);
        Assert.Equal("Multiplies the number.", Speller.Parameters[0].Help);
        Assert.Equal("Leaves the letters alone.", Speller.FindParameter("letterCase")!.Choices[0].Help);
    }

    [Theory]
    [InlineData(typeof(SourceWithInput), "a source can have no input")]
    [InlineData(typeof(ListParameter), "Sizes must be a settable bool")]
    [InlineData(typeof(FallbackForNothing), "name a string parameter")]
    [InlineData(typeof(SecondCount), "are both 'count'")]
    [InlineData(typeof(string), "must be a concrete Node")]
    public void A_faulty_declaration_is_refused(Type faulty, string message) => Assert.Contains(
        message, Assert.Throws<ArgumentException>(() => NodeCatalogue.FromTypes(typeof(Count), faulty)).Message);

    [Node("source-with-input", "Faulty")]
    private sealed class SourceWithInput : SourceNode<string>
    {
        public Input<string>? Text { get; init; }

        protected override IReadOnlyList<int> Frames => [];

        protected override string Read(int frame) => "";
    }

    private abstract class Blank : FrameNode<string>
    {
        protected override string Process(Frame frame) => "";
    }

    [Node("list-parameter", "Faulty")]
    private sealed class ListParameter : Blank
    {
        [Parameter]
        public int[] Sizes { get; init; } = [];
    }

    [Node("fallback-for-nothing", "Faulty")]
    private sealed class FallbackForNothing : Blank
    {
        [Fallback("Path")]
        public Input<string>? Fallback { get; init; }
    }

    [Node("count", "Faulty")]
    private sealed class SecondCount : Blank;
}
