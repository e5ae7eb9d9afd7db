using System.Text.RegularExpressions;

namespace Lnst.Nodes;

/// <summary>A setting of a <see cref="Wedge"/>, with the values to try.</summary>
/// <param name="Name">An exposed parameter, <c>nodeId.parameter</c> or <c>nodeId.bypass</c>.</param>
/// <param name="Values">Each as a setting spells it.</param>
public sealed partial record Variation(string Name, IReadOnlyList<string> Values)
{
    /// <summary>Reads <c>NAME=a,b,c</c>. A comma within a value has a backslash before it.</summary>
    /// <exception cref="FormatException">It has no name, or no '='.</exception>
    public static Variation Parse(string text) =>
        text.Split('=', 2) is [var name, var values] && !string.IsNullOrWhiteSpace(name)
            ? new(name.Trim(), [.. Separator().Split(values).Select(Unescape)])
            : throw new FormatException($"'{text}' lacks a name or its values. Write NAME=a,b,c.");

    private static string Unescape(string value) => value.Replace(@"\,", ",", StringComparison.Ordinal);

    [GeneratedRegex(@"(?<!\\),")]
    private static partial Regex Separator();
}
