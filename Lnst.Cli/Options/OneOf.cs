using System.CommandLine;

namespace Lnst.Cli.Options;

internal static class OneOf
{
    /// <summary>An option that takes one of a few words.</summary>
    public static Option<string> Option(
        string name, string description, string[] words, string? usual = null, bool required = false) =>
        new(name)
        {
            Description = description,
            HelpName = string.Join('|', words),
            Required = required,
            DefaultValueFactory = usual is null ? null : _ => usual,
            CustomParser = result =>
            {
                string text = result.Tokens[0].Value;
                if (!words.Contains(text))
                    result.AddError($"{name} must be {string.Join(", ", words[..^1])} or {words[^1]}, not '{text}'.");
                return text;
            },
        };
}
