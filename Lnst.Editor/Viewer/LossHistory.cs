namespace Lnst.Editor.Viewer;

/// <summary>What a curve is the loss of: its node's signature then, and for a preview the frame.</summary>
internal readonly record struct LossOrigin(int Signature, int? Frame);

/// <summary>The loss at every step of the latest run that optimised anything, by node.</summary>
/// <param name="isRelevant">Whether a node's curve belongs to the picture in the viewer.</param>
internal sealed class LossHistory(Func<string, LossOrigin, bool> isRelevant) : ObservableObject
{
    private readonly Dictionary<string, (LossOrigin Origin, List<double> Losses)> recorded = [];
    private object? owner;

    /// <summary>The curves to show.</summary>
    public IReadOnlyDictionary<string, List<double>> Curves { get; private set; } =
        new Dictionary<string, List<double>>();

    public bool HasCurves => Curves.Count > 0;

    public void Add(object run, string nodeId, LossOrigin origin, double loss)
    {
        if (!double.IsFinite(loss))
            return;
        if (run != owner)
            recorded.Clear();
        owner = run;
        recorded.TryAdd(nodeId, (origin, []));
        recorded[nodeId].Losses.Add(loss);
        Refresh(hasGrown: true);
    }

    public void Clear()
    {
        recorded.Clear();
        Refresh();
    }

    public void Refresh(bool hasGrown = false)
    {
        var relevant = recorded.Where(curve => isRelevant(curve.Key, curve.Value.Origin))
            .ToDictionary(curve => curve.Key, curve => curve.Value.Losses);
        if (!hasGrown && relevant.SequenceEqual(Curves))
            return;
        Curves = relevant;
        OnPropertyChanged(nameof(HasCurves));
    }
}
