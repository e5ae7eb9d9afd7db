using System.Globalization;
using System.Text.Json.Nodes;

namespace Lnst.Formats;

/// <summary>Numbers as JSON, which has no literal for NaN or infinity: those become strings.</summary>
internal static class JsonNumbers
{
    public static JsonNode One(double value) =>
        double.IsFinite(value) ? JsonValue.Create(value) : value.ToString(CultureInfo.InvariantCulture);

    public static JsonArray List(IEnumerable<double> values) => [.. values.Select(One)];

    public static JsonArray List(Double3 value) => List([value.X, value.Y, value.Z]);

    public static JsonNode OneOrList(double[] values) => values.Length == 1 ? One(values[0]) : List(values);
}
