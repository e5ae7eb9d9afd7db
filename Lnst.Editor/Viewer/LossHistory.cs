namespace Lnst.Editor.Viewer;

/// <summary>The loss at every step of the latest run that optimised anything, by node.</summary>
internal sealed class LossHistory : ObservableObject
{
    private readonly Dictionary<string, List<double>> curves = [];
    private object? owner;

    public IReadOnlyDictionary<string, List<double>> Curves => curves;

    public bool HasCurves => curves.Count > 0;

    public void Add(object run, string nodeId, double loss)
    {
        if (!double.IsFinite(loss))
            return;
        if (run != owner)
            curves.Clear();
        owner = run;
        curves.TryAdd(nodeId, []);
        curves[nodeId].Add(loss);
        OnPropertyChanged(nameof(HasCurves));
    }

    public void Clear()
    {
        curves.Clear();
        OnPropertyChanged(nameof(HasCurves));
    }
}
