using static Lnst.Graph.Tests.TestGraphs;

namespace Lnst.Graph.Tests;

public class OutputConflictsTests
{
    [Theory]
    [InlineData("b declare a<n name=x_####.txt", "'a' already writes x_####.txt.")]
    [InlineData("b declare a<n name=./y/../x_####.txt", "'a' already writes")]
    [InlineData("b declare a<m name=all.txt", "'all' already writes all.txt.")]
    [InlineData("b declare a<m name=../x.txt", "does not name a file inside the output folder")]
    [InlineData("b declare a<m name=/x.txt", "does not name a file inside the output folder")]
    [InlineData("b declare a<m name=.", "does not name a file inside the output folder")]
    public void A_path_that_cannot_be_written_is_a_fault(string node, string message)
    {
        GraphFault fault = Assert.Single(Review(node).Faults);

        Assert.Equal("b", fault.NodeId);
        Assert.Contains(message, fault.Message);
    }

    [Theory]
    [InlineData("b declare a<n name=y_####.txt", 0)]
    [InlineData("b declare a<n name=x_####.txt bypass", 0)]
    [InlineData("b declare a<m name=x_####.txt", 1)]
    public void Only_a_sequence_from_another_source_is_warned_of(string node, int warnings)
    {
        GraphReview review = Review(node);

        Assert.Empty(review.Faults);
        Assert.Equal(warnings, review.Warnings.Count);
    }

    private static GraphReview Review(string node) => GraphReview.Of(
        Sketch("n count", "m count", "a declare a<n name=x_####.txt", "all declare a<n name=all.txt", node),
        NodeCatalogue.FromTypes(typeof(Count), typeof(Declare)));

    [Node("declare", "Tests")]
    private sealed class Declare : SinkNode
    {
        public required Input<Number> A { get; init; }

        [Parameter]
        public string Name { get; init; } = "";

        protected override IEnumerable<string> DeclaredOutputs => [Name];

        protected override void Write(Frame frame) => throw new NotSupportedException();
    }
}
