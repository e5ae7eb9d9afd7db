using Lnst.Formats;

namespace Lnst.Cli.Tests;

public sealed class ChannelsTests : IDisposable
{
    private readonly LnstProcess lnst = new();

    [Fact]
    public void A_sheet_has_a_tile_for_each_channel_that_is_left()
    {
        Outcome outcome = lnst.Run("channels", "stage1", "--first", "54", "--size", "48", "--steps", "2").Succeeded();
        Assert.Contains("channels 54 to 63 of the 64", outcome.Output);
        Assert.Empty(outcome.Error);
        var sheet = Picture.Read(lnst.Folder["out/channels.png"]);
        Assert.Equal((8 * 50 - 2, 2 * 50 - 2), (sheet.Width, sheet.Height));
    }

    [Theory]
    [InlineData("--first", "64", "channels 0 to 63")]
    [InlineData("--size", "5", "from 48 to 512")]
    [InlineData("--out", "sheet.jpg", "ends in .png")]
    [InlineData("--network", "absent.onnx", "absent.onnx")]
    public void A_wrong_option_is_explained(string option, string value, string cause) =>
        Assert.Contains(cause, lnst.Run("channels", "stage1", option, value).Refusal());

    public void Dispose() => lnst.Dispose();
}
