using System.CommandLine;
using Lnst.Cli.Running;
using Lnst.Nodes;
using Lnst.Nodes.Networks;

namespace Lnst.Cli.Commands;

internal static class ChannelsCommand
{
    private static readonly ChannelSheet Usual = new() { Layer = "" };

    private static readonly Argument<string> Layer = new("LAYER") { Description = "A layer, such as stage3_1." };

    private static readonly Option<int> First =
        WholeNumber.Option("--first", "The first channel.", Usual.First, 0, 99_999);
    private static readonly Option<int> Count =
        WholeNumber.Option("--count", "How many channels to draw.", Usual.Count, 1, 512);
    private static readonly Option<int> Size =
        WholeNumber.Option("--size", "The side of a tile in pixels.", Usual.Size, 48, 512);
    private static readonly Option<int> Steps =
        WholeNumber.Option("--steps", "More give more contrast.", Usual.Steps, 1, 1000);
    private static readonly Option<int> Threads =
        WholeNumber.Option("--threads", "CPU threads; 0 is every core.", 0, 0, 1024);

    private static readonly Option<string> Out = new("--out")
    {
        Description = "The PNG file to write.",
        HelpName = "FILE",
        DefaultValueFactory = _ => Path.Combine("out", "channels.png"),
    };

    private static readonly Option<string> Network = new("--network")
    {
        Description = "An ONNX file, or torchvision's weights. [default: the packaged ResNet-18]",
        HelpName = "FILE",
    };

    private static readonly Option<Preprocessing> Preprocessing = new("--preprocessing")
    {
        Description = "The form in which the network wants its pictures.",
    };

    private static readonly Option<string> Device = new("--device")
    {
        Description = "Where to compute: auto, cpu, cuda or cuda:N.",
        HelpName = "DEVICE",
        DefaultValueFactory = _ => "auto",
    };

    public static Command Create()
    {
        var command = new Command("channels", "Draws what each channel of a layer responds to, for semantic transfer.")
        {
            Layer, First, Count, Size, Steps, Out, Network, Preprocessing, Device, Threads,
        };
        command.SetAction(Draw);
        return command;
    }

    private static void Draw(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(Out);
        if (!path.EndsWith(".png", StringComparison.OrdinalIgnoreCase) || Directory.Exists(path))
            throw new UsageException($"--out '{path}' is not a PNG file. Give a name that ends in .png.");
        if (parsed.GetValue(Network) is { } network && !File.Exists(network))
            throw new UsageException($"--network: there is no file '{network}'.");
        if (!Enum.IsDefined(parsed.GetValue(Preprocessing)))
            throw new UsageException($"--preprocessing takes {string.Join(", ", Enum.GetNames<Preprocessing>())}.");
        var sheet = new ChannelSheet
        {
            Layer = parsed.GetRequiredValue(Layer),
            NetworkPath = parsed.GetValue(Network) ?? "",
            Preprocessing = parsed.GetValue(Preprocessing),
            First = parsed.GetValue(First),
            Count = parsed.GetValue(Count),
            Size = parsed.GetValue(Size),
            Steps = parsed.GetValue(Steps),
        };

        using var interruption = new Interruption();
        var compute = Compute.Create(parsed.GetRequiredValue(Device), parsed.GetValue(Threads));
        var (picture, channels) = sheet.Draw(compute, interruption.Token);
        picture.WritePng(path);
        int last = Math.Min(sheet.First + sheet.Count, channels) - 1;
        Console.WriteLine($"Wrote {path}: channels {sheet.First} to {last} of the {channels} in {sheet.Layer}.");
    }
}
