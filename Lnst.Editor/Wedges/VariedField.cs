using System.Globalization;
using Lnst.Editor.Dialogs;
using Lnst.Editor.Editing;
using Lnst.Editor.Inspector;
using Lnst.Nodes;

namespace Lnst.Editor.Wedges;

/// <summary>A parameter of a wedge, and the values to try.</summary>
internal sealed partial class VariedField(ParameterField varied, FieldContext context) : ObservableObject
{
    public ParameterField Field { get; } = varied;

    public string Setting { get; } = varied.Setting;

    /// <summary>As <c>--vary</c> takes them.</summary>
    [ObservableProperty]
    public partial string Values { get; set; } = string.Join(", ", Suggested(varied).Distinct().Select(Escaped));

    public bool IsPath => Field is PathField;

    public Variation Variation =>
        new(Setting, [.. Variation.Parse($"{Setting}={Values}").Values.Select(value => value.Trim())]);

    private static string Escaped(string value) => value.Replace(",", @"\,", StringComparison.Ordinal);

    private static IEnumerable<string> Suggested(ParameterField field) => field switch
    {
        NumberField number => Round(number).Select(value => value.ToString("G7", CultureInfo.InvariantCulture)),
        ChoiceField choice => choice.Choices.Select(each => each.Name),
        FlagField => ["false", "true"],
        _ => [field.Text],
    };

    /// <summary>The present value with one to either side, or for 0 the slider's range.</summary>
    private static IEnumerable<double> Round(NumberField field)
    {
        double present = field.Number;
        double Near(double value) => Math.Clamp(
            field.Parameter.Type == typeof(int)
                ? Math.Round(value)
                : double.Parse(value.ToString("G2", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture),
            field.Parameter.Min,
            field.Parameter.Max);
        double[] others = present == 0 ? [field.Most / 4, field.Most / 2] : [present / 1.5, present * 1.5];
        return others.Select(Near).Append(present).Order();
    }

    [RelayCommand]
    private async Task AddFile()
    {
        GraphDocument graph = context.Session.Root;
        if (await context.Desktop.Pick(DialogKind.File, Path.Join(graph.Folder, "/")) is { } path)
            Values += $", {Escaped(FilePaths.AsWritten(path, graph))}";
    }
}
