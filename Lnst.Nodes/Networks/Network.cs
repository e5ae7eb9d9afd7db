using Lnst.Nodes.Networks;
using Lnst.Nodes.Operators;

namespace Lnst.Nodes;

/// <summary>A convolutional network as differentiable tensor operations. Its weights take no gradients.</summary>
public sealed class Network : TensorValue
{
    private readonly Lock gate = new();
    private readonly NetworkFile file;
    private readonly Family family;
    private readonly Func<string, Tensor> weights;
    private readonly Dictionary<string, Translator> translators = [];
    private readonly Dictionary<(string Device, string Layers), (Schedule, KernelSchedule?)> schedules = [];
    private readonly TensorOperators operators;

    internal Network(string path, Preprocessing preprocessing, TensorOperators operators)
    {
        this.operators = operators;
        file = NetworkFile.Read(path);
        family = Family.Of(file);
        Preprocessing = preprocessing == Preprocessing.Auto ? family.Preprocessing : preprocessing;
        weights = file.OpenWeights(weight => Keep(weight));
        Nnpack.SwitchOff();
    }

    internal bool IsPackaged => file.Path == LoadNetwork.PackagedPath;

    internal string FamilyName => family.Name;

    internal Preprocessing Preprocessing { get; }

    internal IReadOnlyList<string> StyleLayers => family.StyleLayers;

    /// <summary>The layers in a comma-separated list, or the network's usual style layers for an empty one.</summary>
    /// <exception cref="NodeException">There is no such layer, or it needs an unsupported operator.</exception>
    public IReadOnlyList<string> Resolve(string names)
    {
        string[] listed = names.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        string[] layers = [.. (listed.Length > 0 ? listed : family.StyleLayers).Select(name =>
            family.Aliases.TryGetValue(name, out string? actual) ? actual
            : file.Producer(name)?.Output[0] == name ? name
            : throw new NodeException($"The network has no layer '{name}'. Use "
                + $"{string.Join(", ", family.Aliases.Keys)}, or the name of an output in its file."))];
        OperatorSupport.Require(file, file.Behind(layers));
        return layers;
    }

    /// <summary>Resolves the name of one layer.</summary>
    internal string ResolveOne(string name) => Resolve(name) is [var layer] && name.Any(char.IsLetterOrDigit)
        ? layer
        : throw new NodeException($"'{name}' is not the name of one layer. Give one, such as {StyleLayers[^1]}.");

    /// <summary>
    /// The [views,channels,height,width] activations of resolved layers, for grey or RGB pictures from 0 to 1.
    /// Only what those layers need is read from the file and computed, on the pictures' device.
    /// </summary>
    public IReadOnlyList<Tensor> Features(Tensor pictures, IReadOnlyList<string> names) =>
        SchedulesFor(pictures.device, names) is var (plain, fused) && fused is not null && !pictures.requires_grad
            ? fused.Run(pictures, wantsGradient: false).Features
            : plain.Run(pictures);

    /// <summary>
    /// Evaluates a measure of the features of what `show` makes of a quantity's one input, by tensor operations.
    /// On the CPU this is faster than <see cref="Features"/> under autograd.
    /// </summary>
    public Evaluation Evaluate(
        Arguments pixels, Func<Tensor, Tensor> show, IReadOnlyList<string> names, Func<Arguments, Evaluation> measure)
    {
        var (plain, fused) = SchedulesFor(pixels[0].device, names);
        return pixels.Autograd(x => show(x[0])).Then(pixels.Wants(0), pictures =>
        {
            var (features, toPictures) =
                fused?.Run(pictures[0], pixels.Wants(0)) ?? plain.Run(pictures[0], pixels.Wants(0));
            var (value, toFeatures) = measure(new Arguments(features, [.. features.Select(_ => pixels.Wants(0))]));
            return new Evaluation(value, gradient => [toPictures(toFeatures(gradient)!)]);
        });
    }

    /// <summary>A resolved layer's activations before its ReLU, where a silent channel still has a gradient.</summary>
    internal Tensor Unrectified(Tensor pictures, string layer) => Joined(Features(pictures, BeforeRectifying(layer)));

    /// <summary>The values that, <see cref="Joined"/>, are a resolved layer's activations before its ReLU.</summary>
    internal string[] BeforeRectifying(string layer) => file.Producer(layer) switch
    {
        { OpType: "Relu" } relu => [.. relu.Input],
        { OpType: "Concat" } joined when joined.Find("axis")?.I == 1 => [.. joined.Input.SelectMany(BeforeRectifying)],
        _ => [layer],
    };

    internal static Tensor Joined(IReadOnlyList<Tensor> parts) => parts is [var only] ? only : cat([.. parts], 1);

    private (Schedule Plain, KernelSchedule? Fused) SchedulesFor(Device device, IReadOnlyList<string> names)
    {
        lock (gate)
        {
            var key = (device.ToString(), string.Join('\n', names));
            if (!schedules.TryGetValue(key, out (Schedule, KernelSchedule?) both))
            {
                var plain = new Schedule(file, TranslatorFor(device), names);
                bool hasKernels = plain.Steps.Values.Any(layer => layer.Kernel is not null);
                schedules[key] = both = (plain, hasKernels ? new KernelSchedule(plain) : null);
            }

            return both;
        }
    }

    /// <summary>Each device gets its own copy of the weights.</summary>
    private Translator TranslatorFor(Device device)
    {
        if (!translators.TryGetValue(device.ToString(), out Translator? translator))
        {
            translator = new Translator(
                file, weights, Preprocessing.Scale(), operators, weight => Keep(weight.to(device)));
            translators.Add(device.ToString(), translator);
        }

        return translator;
    }
}
