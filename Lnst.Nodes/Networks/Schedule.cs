using System.Runtime.InteropServices;

namespace Lnst.Nodes.Networks;

/// <summary>The operations that some layers need, in order, with the savings that depend on who reads what.</summary>
internal sealed class Schedule
{
    private readonly NetworkFile file;
    private readonly IReadOnlyList<string> wanted;
    private readonly OrderedDictionary<string, Layer> steps = [];
    private readonly Dictionary<string, int> readers;

    public Schedule(NetworkFile file, Translator translator, IReadOnlyList<string> wanted)
    {
        this.file = file;
        this.wanted = [.. wanted];
        OperatorSupport.Require(file, file.Behind(wanted));
        foreach (string name in wanted)
            Add(name, translator);
        readers = steps.Values.SelectMany(layer => layer.Inputs).Concat(wanted).CountBy(name => name).ToDictionary();
        foreach (string name in steps.Keys.ToArray())
            PoolBeforeRectifying(name);
    }

    public IReadOnlyList<string> Wanted => wanted;

    /// <summary>Each after its inputs.</summary>
    public IReadOnlyDictionary<string, Layer> Steps => steps;

    /// <summary>How many times each value is read or wanted.</summary>
    public IReadOnlyDictionary<string, int> Readers => readers;

    public IReadOnlyList<Tensor> Run(Tensor pictures)
    {
        var known = new Dictionary<string, Tensor> { [Translator.Pictures] = pictures };
        foreach (var (name, layer) in steps)
        {
            bool spare = layer.Inputs is [var first, ..] && readers[first] == 1
                && steps.GetValueOrDefault(first) is { Overwritable: true };
            Func<Tensor[], Tensor> apply = spare ? layer.InPlace ?? layer.Apply : layer.Apply;
            known[name] = Compute(name, pictures, () => apply([.. layer.Inputs.Select(input => known[input])]));
        }

        return [.. wanted.Select(name => known[name])];
    }

    /// <summary>The wanted activations, and the map from their gradients to the pictures'.</summary>
    public (Tensor[] Features, Func<IReadOnlyList<Tensor>, Tensor> Pullback) Run(Tensor pictures, bool wantsGradient)
    {
        using var recording = enable_grad();
        Tensor leaf = pictures.detach().requires_grad_(wantsGradient);
        Tensor[] features = [.. Run(leaf)];
        return ([.. features.Select(x => x.detach())], gradients => autograd.grad(features, [leaf], [.. gradients])[0]);
    }

    /// <summary>Computes a layer, and blames the file or the picture if the shapes do not fit.</summary>
    public Tensor Compute(string name, Tensor pictures, Func<Tensor> compute)
    {
        try
        {
            return compute();
        }
        catch (Exception error) when (IsMisfit(error))
        {
            throw file.Error($"'{name}' cannot be computed for a picture of {pictures.shape[3]} by "
                + $"{pictures.shape[2]} pixels. The picture is too small, or the file is damaged: "
                + error.Message.Split('\n')[0], error);
        }
    }

    /// <summary>libtorch has one type of exception, so only the words tell bad shapes from a lack of memory.</summary>
    private static bool IsMisfit(Exception error) => error is ArgumentException or IndexOutOfRangeException
        || (error is ExternalException && !error.Message.Split('\n')[0].Contains("memory", StringComparison.Ordinal));

    private void Add(string name, Translator translator)
    {
        if (name == Translator.Pictures || steps.ContainsKey(name))
            return;
        Layer layer;
        try
        {
            layer = translator.Translate(name);
        }
        catch (Exception error) when (IsMisfit(error))
        {
            throw file.Error($"it is damaged: the weights of '{name}' do not fit together.", error);
        }

        foreach (string input in layer.Inputs)
            Add(input, translator);
        steps.Add(name, layer);
    }

    /// <summary>A maximum commutes with the ReLU, which then has a quarter of the values to work on.</summary>
    private void PoolBeforeRectifying(string name)
    {
        if (file.Producer(name) is not { OpType: "MaxPool", Input: [var input] }
            || file.Producer(input)?.OpType != "Relu" || readers[input] != 1)
        {
            return;
        }

        var (relu, pool) = (steps[input], steps[name]);
        (steps[input], steps[name]) = (pool with { Inputs = relu.Inputs }, relu with { Inputs = pool.Inputs });
    }
}
