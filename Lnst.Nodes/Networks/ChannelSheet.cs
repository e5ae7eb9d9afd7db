using System.Globalization;

namespace Lnst.Nodes.Networks;

/// <summary>A contact sheet of a layer's channels: for each, a grey picture grown from noise to excite it.</summary>
internal sealed record ChannelSheet
{
    private const int Columns = 8;
    private const int Gap = 2;
    private const int Shake = 8;

    /// <summary>The digits, as five rows of three bits, one octal figure a row.</summary>
    private static readonly string[] Glyphs =
        ["75557", "26227", "71747", "71717", "55711", "74717", "74757", "71111", "75757", "75717"];

    /// <summary>The layer.</summary>
    public required string Layer { get; init; }

    /// <summary>The network's file. Empty is the packaged one.</summary>
    public string NetworkPath { get; init; } = "";

    /// <summary>The form in which the network wants its pictures.</summary>
    public Preprocessing Preprocessing { get; init; }

    /// <summary>The first channel.</summary>
    public int First { get; init; }

    /// <summary>How many channels to draw, if the layer has them.</summary>
    public int Count { get; init; } = 32;

    /// <summary>The side of a tile in pixels.</summary>
    public int Size { get; init; } = 128;

    /// <summary>Steps of gradient ascent.</summary>
    public int Steps { get; init; } = 40;

    /// <summary>Draws the sheet, and tells how many channels the layer has in all.</summary>
    /// <exception cref="NodeException">The network is unreadable, or has no such layer or channel.</exception>
    public (Picture Sheet, int Channels) Draw(Compute compute, CancellationToken cancellation)
    {
        using IDisposable tensors = compute.Enter();
        using var values = new SharedScope();
        string path = NetworkPath.Length > 0 ? NetworkPath : LoadNetwork.PackagedPath;
        var network = new Network(path, Preprocessing, compute.Operators);
        string layer = network.ResolveOne(Layer);
        int channels = (int)network.Unrectified(zeros(1, 1, Size, Size, device: compute.Device), layer).shape[1];
        if (First >= channels)
            throw new NodeException($"{Layer} has channels 0 to {channels - 1}, and no channel {First}.");

        int[] drawn = [.. Enumerable.Range(First, Math.Min(Count, channels - First))];
        int pitch = Size + Gap;
        int width = Math.Min(Columns, drawn.Length) * pitch - Gap;
        int height = (drawn.Length + Columns - 1) / Columns * pitch - Gap;
        Tensor sheet = zeros(height, width, device: compute.Device);
        foreach (var (row, batch) in drawn.Chunk(Columns).Index())
        {
            using var scope = NewDisposeScope();
            Tensor tiles = Grow(network, layer, batch, compute.Device, cancellation);
            Tensor strip = sheet.narrow(0, row * pitch, Size);
            foreach (var (column, channel) in batch.Index())
                strip.narrow(1, column * pitch, Size).copy_(Label(tiles[column, 0], channel));
        }

        Tensor rgba = stack([sheet, sheet, sheet, ones_like(sheet)], 2);
        return (new Picture(width, height, rgba.Download<float>().ToArray()), channels);
    }

    private static Tensor Label(Tensor tile, int number)
    {
        string digits = number.ToString(CultureInfo.InvariantCulture);
        float[] dots = [.. Enumerable.Range(0, 5).SelectMany(row => digits.SelectMany(digit =>
            Enumerable.Range(0, 4).Select(x => (float)(((Glyphs[digit - '0'][row] - '0') << 1 >> (3 - x)) & 1))))];
        Tensor label = F.pad(Layout.Upload<float>(dots, tile.device, 5, 4 * digits.Length), [1, 0, 1, 1])
            .repeat_interleave(2, dim: 0).repeat_interleave(2, dim: 1);
        tile.narrow(0, 0, label.shape[0]).narrow(1, 0, label.shape[1]).copy_(label);
        return tile;
    }

    /// <summary>The unknowns are a third as fine as the tile, as a fluid's voxels are to its render.</summary>
    private Tensor Grow(Network network, string layer, int[] channels, Device device, CancellationToken cancellation)
    {
        var random = new Random(0);
        int side = (Size + Shake) / 3;
        float[] noise = [.. Enumerable.Range(0, side * side).Select(_ => 0.3f + 0.1f * random.NextSingle())];
        Tensor coarse = Layout.Upload<float>(noise, device, 1, 1, side, side).repeat(channels.Length, 1, 1, 1);
        Tensor Tiles(Tensor cells, int left, int top) =>
            F.interpolate(cells, [Size + Shake, Size + Shake], mode: InterpolationMode.Bilinear, align_corners: false)
                .narrow(3, left, Size).narrow(2, top, Size);
        for (int step = 0; step < Steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            using var scope = NewDisposeScope();
            using var recording = enable_grad();
            Tensor trial = coarse.detach().requires_grad_();
            Tensor features = network.Unrectified(Tiles(trial, random.Next(Shake), random.Next(Shake)), layer);
            Tensor excitement = features.mean([2, 3]).narrow(1, channels[0], channels.Length).trace();
            Tensor gradient = autograd.grad([excitement], [trial])[0];
            Tensor norm = gradient.square().mean([2, 3], keepdim: true).sqrt().clamp_min(1e-20f);
            coarse.add_(gradient / norm, 0.04f).clamp_(0, 1);
        }

        return Tiles(coarse, Shake / 2, Shake / 2);
    }
}
