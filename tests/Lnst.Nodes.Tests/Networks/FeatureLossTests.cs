using Lnst.Nodes.Losses;
using Lnst.Nodes.Networks;

namespace Lnst.Nodes.Tests;

public sealed class FeatureLossTests : IDisposable
{
    private readonly Lab lab = new();
    private readonly Network network;

    public FeatureLossTests() => network = lab.Run(new LoadNetwork())[0];

    [Theory]
    [InlineData(1, 1, 1f)]
    [InlineData(2, 3, 0.7f)]
    public void The_gradients_are_those_of_finite_differences(int views, int channels, float detail)
    {
        Tensor at = lab.Uniform(0, 1, views, channels, 56, 72);
        Quantity[] losses = [Semantic(at, scale: 1.3f), Content(at, lab.Uniform(0, 1, 1, 3, 20, 30))];
        foreach (Quantity loss in losses)
        {
            Evaluation Evaluate(Tensor pixels) => loss.Evaluate(new Arguments([pixels], [true]) { Detail = detail });
            Tensor gradient = Evaluate(at).Pullback(tensor(1f))[0]!;
            Lab.IsGradient(pixels => Evaluate(pixels).Value, at, gradient, gradient.sign() * 3e-4f, 0.03f);
        }
    }

    [Fact]
    public void Each_tile_of_a_sheet_has_the_least_loss_for_its_own_channel()
    {
        const int Size = 64;
        var (sheet, channels) = new ChannelSheet { Layer = "stage3_1", First = 253, Size = Size, Steps = 15 }
            .Draw(lab.Compute, TestContext.Current.CancellationToken);
        Assert.Equal((256, 3 * Size + 4, Size), (channels, sheet.Width, sheet.Height));
        Tensor grey = Layout.Upload<float>(sheet.Rgba, CPU, 1, 1, Size, sheet.Width, 4).select(4, 0);
        int[] tiles = [0, 1, 2];
        float Loss(int tile, int channel) =>
            Lab.Scalar(Semantic(grey.narrow(3, tile * (Size + 2), Size), "stage3_1", channel).Value);
        Assert.Equal(tiles, tiles.Select(own => tiles.MinBy(tile => Loss(tile, 253 + own))));
    }

    [Fact]
    public void The_presets_are_different_channels_of_the_network()
    {
        Tensor pixels = lab.Uniform(0, 1, 1, 1, 32, 32);
        float[] losses = [.. Enum.GetValues<SemanticPreset>()
            .Select(preset => Lab.Scalar(Semantic(pixels, preset: preset).Value))];
        Assert.All(losses, loss => Assert.True(float.IsFinite(loss)));
        Assert.Distinct(losses);
    }

    [Theory]
    [InlineData("stage1", 64, "channels 0 to 63")]
    [InlineData("stage1,stage2", 0, "one layer")]
    [InlineData("stage9", 0, "no layer 'stage9'")]
    public void A_wrong_layer_or_channel_is_explained(string layer, int channel, string cause) => Assert.Contains(
        cause, Assert.Throws<NodeException>(() => Semantic(zeros(1, 1, 32, 32), layer, channel)).Message);

    [Fact]
    public void The_content_loss_is_zero_just_where_the_picture_is_placed()
    {
        Tensor picture = lab.Uniform(0, 1, 1, 1, 32, 32);
        Tensor upperRight = nn.functional.pad(picture, [32, 0, 0, 32]);
        Assert.InRange(Lab.Scalar(Content(upperRight, picture, 0.5f, shift: 0.25f).Value), 0, 1e-8f);
        Assert.InRange(Lab.Scalar(Content(upperRight, picture, 0.5f, shift: -0.25f).Value), 0.85f, 1.05f);
    }

    [Fact]
    public void An_empty_render_has_no_loss_and_no_gradient()
    {
        var (pixels, mask) = (zeros(1, 1, 40, 40), zeros(1, 1, 40, 40));
        var image = NodeTrial.Frames(new Image(pixels, mask));
        var given = NodeTrial.Constant(network);
        Objective[] objectives =
        [
            lab.Run(new SemanticLoss { Image = image, Network = given })[0],
            lab.Run(new ContentLoss { Image = image, Content = Whole(ones(1, 3, 8, 8)), Network = given })[0],
        ];
        foreach (Objective objective in objectives)
        {
            var (loss, pullback) = objective.Loss.Evaluate(new Arguments([pixels], [true]));
            Assert.Equal(0, Lab.Scalar(loss.abs() + pullback(tensor(1f))[0]!.abs().sum()));
        }
    }

    public void Dispose() => lab.Dispose();

    private static Input<Image> Whole(Tensor pixels) =>
        NodeTrial.Frames(new Image(pixels, ones_like(pixels.narrow(1, 0, 1))));

    private Quantity Semantic(
        Tensor pixels, string layer = "", int channel = 0, float scale = 1, SemanticPreset preset = default) =>
        lab.Run(new SemanticLoss
        {
            Image = Whole(pixels),
            Network = NodeTrial.Constant(network),
            Preset = preset,
            Layer = layer,
            Channel = channel,
            Scale = scale,
        })[0].Loss;

    private Quantity Content(Tensor pixels, Tensor content, float scale = 1, float shift = 0) =>
        lab.Run(new ContentLoss
        {
            Image = Whole(pixels),
            Content = Whole(content),
            Network = NodeTrial.Constant(network),
            Scale = scale,
            Right = shift,
            Up = shift,
        })[0].Loss;
}
