using Lnst.Benchmarks;

namespace Lnst.Nodes.Tests;

/// <summary>The look of drafts, and the comparison itself. ShippedGraphTests has the default quality.</summary>
public class ReferenceTests
{
    /// <summary>A draft halves smoke that is at least 192 voxels long.</summary>
    private const int Height = 208;

    public static TheoryData<string> Pictures =>
        [.. Directory.GetFiles(ReferencePicture.Folder, "*.png").Select(path => Path.GetFileName(path))];

    [Theory]
    [InlineData("smoke")]
    [InlineData("lit")]
    [InlineData("fire")]
    [InlineData("colour-smoke")]
    [Trait("Makes", "References")]
    public void A_draft_of_large_smoke_keeps_its_look_in_the_preview_and_in_the_files(string graph)
    {
        using var folder = new ScratchFolder();
        TwistedColumn.Write(folder["in"], Height, frames: 2);

        Findings run = Draft(graph).Set($"input={folder["in"]}", "up=z")
            .Run(Small.Cpu.WithQuality(Quality.Draft), folder.Path);

        // At full size each voxel of smoke would have a particle, and at half size each eighth has.
        int voxels = SmokeCache.Open(folder["in"], new()).Read(1001).Density.ToArray().Count(value => value > 0);
        Assert.InRange(run.Series("particles", "sample")[0] / voxels, 0.12, 0.15);
        ReferencePicture.Check($"{graph}-draft", Preview.Read(folder["preview/frame_1002.png"]));
        if (graph != "colour-smoke")
        {
            ReferencePicture.Check(
                $"{graph}-draft-files", TwistedColumn.Section(folder["in"], folder["volumes"], Height, frame: 1002));
        }
    }

    [Theory]
    [InlineData("liquid")]
    [InlineData("colour")]
    [InlineData("surface")]
    [Trait("Makes", "References")]
    public void A_draft_of_a_liquid_keeps_its_look(string graph)
    {
        using var folder = new ScratchFolder();

        Draft(graph).Run(Small.Cpu.WithQuality(Quality.Draft), folder.Path);

        ReferencePicture.Check($"{graph}-draft", Preview.Read(folder["preview/frame_0002.png"]));
    }

    [Theory]
    [MemberData(nameof(Pictures))]
    public void An_unstyled_weak_or_flipped_result_is_not_like_its_reference(string file)
    {
        Preview right = Preview.Read(Path.Combine(ReferencePicture.Folder, file));
        float[][] rows = [.. right.After.Chunk(4 * right.Width)];
        IEnumerable<float>[] wrong =
        [
            right.Before,
            right.Before.Zip(right.After, (before, after) => float.Lerp(before, after, 0.8f)),
            rows.Reverse().SelectMany(row => row),
            rows.SelectMany(row => row.Chunk(4).Reverse().SelectMany(pixel => pixel)),
        ];

        Assert.Equal(0, right.ErrorFrom(right));
        Assert.All(wrong, after => AssertUnlike(right, right with { After = [.. after] }));
    }

    /// <summary>At any strength a painted fluid has the mean colour of its style.</summary>
    [Theory]
    [InlineData("colour")]
    [InlineData("colour-smoke")]
    [InlineData("double-dam")]
    public void Paint_at_half_its_strength_is_not_like_its_reference(string graph)
    {
        using var folder = new ScratchFolder();

        Small.Picture(Experiment.Of(graph)).SetAll("particles-to-grid", "strength=0.5").Run(Small.Cpu, folder.Path);

        Preview right = Preview.Read(Path.Combine(ReferencePicture.Folder, $"{graph}.png"));
        AssertUnlike(right, Preview.Read(folder["preview/frame_0002.png"]));
    }

    private static void AssertUnlike(Preview right, Preview wrong) =>
        Assert.InRange(wrong.ErrorFrom(right), ReferencePicture.Tolerance + 0.01, double.MaxValue);

    /// <summary>A draft takes a third of the first frame's steps and a quarter of the others'.</summary>
    private static Experiment Draft(string graph) => Small.Sized(Small.Picture(Experiment.Of(graph)), 192)
        .SetAll("optimize", "firstSteps=3", "steps=4");
}
