using System.Globalization;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Lnst.Graph;

/// <summary>The declaration of a parameter.</summary>
public sealed class NodeParameter
{
    private static readonly Type[] PlainTypes =
        [typeof(bool), typeof(int), typeof(float), typeof(double), typeof(string)];

    private readonly PropertyInfo property;
    private readonly ParameterAttribute declaration;
    private readonly Lazy<object> initial;

    internal NodeParameter(NodeType owner, PropertyInfo property)
    {
        this.property = property;
        declaration = property.GetCustomAttribute<ParameterAttribute>()!;
        Name = JsonNamingPolicy.CamelCase.ConvertName(property.Name);
        if (!property.CanWrite || !(Type.IsEnum || PlainTypes.Contains(Type)))
            throw owner.Misdeclared($"{property.Name} must be a settable bool, int, float, double, string or enum");
        if (Path != PathKind.None && Type != typeof(string))
            throw owner.Misdeclared($"the path {property.Name} must be a string");

        CanAnimate = owner.Kind != NodeKind.Source && (Type == typeof(float) || Type == typeof(double));
        initial = new Lazy<object>(() =>
        {
            Node untouched = owner.Instantiate();
            using (untouched as IDisposable)
                return ValueOf(untouched);
        });
    }

    /// <summary>The name in graph files.</summary>
    public string Name { get; }

    /// <summary>Bool, int, float, double, string or an enum.</summary>
    public Type Type => property.PropertyType;

    /// <summary>The value it has when a graph gives none.</summary>
    public object Default => initial.Value;

    /// <summary>The lowest value allowed, or negative infinity.</summary>
    public double Min => declaration.Min;

    /// <summary>The highest value allowed, or positive infinity.</summary>
    public double Max => declaration.Max;

    /// <summary>The unit shown beside the value, or null.</summary>
    public string? Unit => declaration.Unit;

    /// <summary>What it points to, if it is a path.</summary>
    public PathKind Path => declaration.Path;

    /// <summary>Whether its value may be a <see cref="KeyCurve"/>.</summary>
    public bool CanAnimate { get; }

    /// <summary>For text that is a comma-separated list, the names that an editor offers.</summary>
    public IReadOnlyList<string> Suggestions => declaration.Suggestions;

    /// <summary>The property's doc summary.</summary>
    public string Help => DocComments.SummaryOf(property);

    /// <summary>An enum's values; empty for other types.</summary>
    public IReadOnlyList<ParameterChoice> Choices => Type.IsEnum
        ? [.. Type.GetFields(BindingFlags.Public | BindingFlags.Static).Select(member => new ParameterChoice(member))]
        : [];

    /// <summary>What it accepts, in words: "a number from 0 to 16 frames".</summary>
    public string Accepts =>
        Type == typeof(bool) ? "true or false"
        : Type.IsEnum ? "one of " + string.Join(", ", Choices.Select(choice => choice.Name))
        : Path == PathKind.File ? "a file"
        : Path == PathKind.Sequence ? "a folder, a file or a pattern"
        : Type == typeof(string) ? "text"
        : (Type == typeof(int) ? "a whole number" : "a number") + DescribeRange();

    /// <summary>A value as graph files and the command line spell it.</summary>
    public static string Spell(object value) => value switch
    {
        bool flag => flag ? "true" : "false",
        Enum choice => JsonNamingPolicy.KebabCaseLower.ConvertName(choice.ToString()),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    /// <summary>The value, or the <see cref="KeyCurve"/>, that a graph in this folder means.</summary>
    /// <exception cref="FormatException">It is of the wrong kind or out of range.</exception>
    public object Read(JsonElement json, string folder) => ParameterReader.FromJson(this, json, folder);

    /// <summary>What a graph holds for this typed text. A path stays as it is written.</summary>
    /// <exception cref="FormatException">It is of the wrong kind or out of range.</exception>
    public JsonNode Parse(string text) =>
        Type == typeof(string) ? text : ParameterReader.ToJson(ParameterReader.FromText(this, text, ""));

    /// <summary>A number as this parameter stores it, so that a bound of 0.1 admits a float of 0.1.</summary>
    internal double Rounded(double number) => Type == typeof(float) ? (float)number : number;

    internal object ValueOf(Node node) => property.GetValue(node) ?? "";

    internal void Assign(Node node, object value, int frame) => property.SetValue(
        node,
        value is KeyCurve curve ? Convert.ChangeType(curve.At(frame), Type, CultureInfo.InvariantCulture) : value);

    private string DescribeRange()
    {
        string Bound(double bound) => Type == typeof(float) ? Spell((float)bound) : Spell(bound);
        string unit = Unit is null ? "" : $" {Unit}";
        return (double.IsFinite(Min), double.IsFinite(Max)) switch
        {
            (true, true) => $" from {Bound(Min)} to {Bound(Max)}{unit}",
            (true, false) => $" of at least {Bound(Min)}{unit}",
            (false, true) => $" of at most {Bound(Max)}{unit}",
            _ => Unit is null ? "" : $" in{unit}",
        };
    }
}

/// <summary>One value of an enum parameter.</summary>
public sealed class ParameterChoice
{
    private readonly FieldInfo member;

    internal ParameterChoice(FieldInfo member) => this.member = member;

    /// <summary>The enum's value.</summary>
    public object Value => member.GetValue(null)!;

    /// <summary>The name in graph files.</summary>
    public string Name => NodeParameter.Spell(Value);

    /// <summary>The member's doc summary.</summary>
    public string Help => DocComments.SummaryOf(member);
}
