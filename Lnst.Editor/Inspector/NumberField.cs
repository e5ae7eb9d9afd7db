using System.Globalization;

namespace Lnst.Editor.Inspector;

/// <summary>A number with a slider. Once it has keys, a new value is a key at the current frame.</summary>
internal sealed partial class NumberField : ParameterField
{
    public NumberField(FieldSource source)
        : base(source)
    {
        // A declared range says what is allowed, which may be far wider than what is useful to slide through.
        double usual = Convert.ToDouble(Parameter.Default, CultureInfo.InvariantCulture);
        double range = Parameter.Max - Parameter.Min;
        double widest = usual > Parameter.Min ? 12 * (usual - Parameter.Min) : 32;
        bool isNarrow = double.IsFinite(range) && range <= widest;
        double reach = isNarrow ? range : usual == 0 ? 10 : 4 * Math.Abs(usual);
        Least = Math.Min(Number, Math.Max(Parameter.Min, usual - reach));
        Most = Math.Max(Number, Math.Min(Parameter.Max, usual + reach));
    }

    public double Least { get; }

    public double Most { get; }

    public KeyCurve? Curve => Value as KeyCurve;

    public bool IsAnimated => Curve is not null;

    public bool HasKey => Curve?.Keys.ContainsKey(Frame) ?? false;

    public string KeysText => Curve is null ? "" : "Keyframes at " + string.Join(", ", Curve.Keys.Keys);

    /// <summary>The value at the current frame. A slide is one step of the history.</summary>
    public double Number
    {
        get => Curve?.At(Frame) ?? double.Parse(NodeParameter.Spell(Value), CultureInfo.InvariantCulture);
        set
        {
            double step = Math.Pow(10, Math.Floor(Math.Log10(Math.Max(1e-9, Most - Least))) - 2);
            step = Parameter.Type == typeof(int) ? Math.Max(1, step) : step;
            string text = Spelt(Math.Clamp(Math.Round(value / step) * step, Parameter.Min, Parameter.Max));
            try
            {
                Set(text, gesture: this);
            }
            catch (FormatException failure)
            {
                // Another target of an exposed parameter has a narrower range.
                Context.Status.ShowError(failure.Message);
            }
        }
    }

    private int Frame => Context.Timeline.Frame;

    /// <summary>The graph with this value at the current frame. A default is left out of the file.</summary>
    public GraphDocument WithNumber(GraphDocument graph, double number) => Assigned(graph, parameter =>
        !IsAnimated && Spelt(number) == NodeParameter.Spell(parameter.Default)
            ? null
            : parameter.Parse(AtThisFrame(Spelt(number))));

    /// <summary>
    /// The graph with the key at a frame moved over any at another, or with null deleted. The last key leaves its
    /// value behind.
    /// </summary>
    /// <exception cref="FormatException">Another target of an exposed parameter does not take these keys.</exception>
    public GraphDocument WithKeyMoved(GraphDocument graph, int from, int? to)
    {
        if (Curve?.Keys.ToDictionary() is not { } keys || !keys.Remove(from, out double value))
            return graph;
        if (to is { } frame)
            keys[frame] = value;
        string text = keys.Count > 0 ? new KeyCurve(keys).ToString() : NodeParameter.Spell(value);
        return Assigned(graph, parameter => parameter.Parse(text));
    }

    public override GraphDocument WithText(GraphDocument graph, string text) => base.WithText(graph, AtThisFrame(text));

    public override bool Has(string text) =>
        IsAnimated && double.TryParse(text, CultureInfo.InvariantCulture, out double number)
            ? Spelt(number) == Spelt(Number)
            : base.Has(text);

    protected override string Read() => IsAnimated ? Spelt(Number) : base.Read();

    protected override void Write(string text) => Set(text, gesture: null);

    private static string Spelt(double number) => number.ToString("G7", CultureInfo.InvariantCulture);

    private void Set(string text, object? gesture) => Assign(parameter => parameter.Parse(AtThisFrame(text)), gesture);

    private string AtThisFrame(string text)
    {
        if (Curve is not { } curve || text.Contains(':'))
            return text;

        // Alone first, so that a slip is reported as a bad number and not as a bad key.
        Parameter.Parse(text);
        return string.Join(',', OtherKeys(curve).Append($"{Frame}:{text}"));
    }

    private IEnumerable<string> OtherKeys(KeyCurve? curve) =>
        curve?.Keys.Where(key => key.Key != Frame).Select(key => $"{key.Key}:{NodeParameter.Spell(key.Value)}") ?? [];

    /// <summary>Adds a key at the current frame, or removes the one that is there.</summary>
    [RelayCommand]
    private void ToggleKey()
    {
        string[] keys = HasKey ? [.. OtherKeys(Curve)] : [.. OtherKeys(Curve), $"{Frame}:{Spelt(Number)}"];
        try
        {
            string text = keys.Length > 0 ? string.Join(',', keys) : Spelt(Number);
            Assign(parameter => parameter.Parse(text));
        }
        catch (FormatException failure)
        {
            Context.Status.ShowError(failure.Message);
        }
    }
}
