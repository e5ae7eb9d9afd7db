using CsCheck;

namespace Lnst.Graph.Tests;

public class FrameSelectionTests
{
    [Theory]
    [InlineData("7", new[] { 7 })]
    [InlineData("1-6x2,12", new[] { 1, 3, 5, 12 })]
    [InlineData(" 0003 - 5 , 4", new[] { 3, 4, 5 })]
    [InlineData("-5--1x2", new[] { -5, -3, -1 })]
    public void Ranges_steps_and_lists_select_their_frames(string text, int[] frames) =>
        Assert.Equal(frames, Enumerable.Range(-20, 40).Where(FrameSelection.Parse(text).Contains));

    [Theory]
    [InlineData("", "not a frame")]
    [InlineData("1..5", "1-100x2,120")]
    [InlineData("99999999999", "not a frame")]
    [InlineData("9-1", "backwards")]
    [InlineData("1-9x0", "step")]
    public void Anything_else_is_explained(string text, string message) =>
        Assert.Contains(message, Assert.Throws<FormatException>(() => FrameSelection.Parse(text)).Message);

    [Fact]
    public void Evenly_spaced_frames_are_written_as_ranges() =>
        Assert.Equal("1-3,10-30x10,77,80", FrameSelection.Of([80, 1, 2, 3, 10, 20, 30, 77]).ToString());

    [Fact]
    public void What_is_written_reads_back_as_the_same_frames() => Gen.Int[-15, 15].Array[1, 20].Sample(
        frames => Assert.Equal(
            frames.Distinct().Order(),
            Enumerable.Range(-20, 40).Where(FrameSelection.Parse(FrameSelection.Of(frames).ToString()).Contains)),
        iter: 500);
}
