using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;

namespace Lnst.Cli.Options;

internal static class WholeNumber
{
    /// <summary>An option that takes a whole number within a range.</summary>
    public static Option<int> Option(string name, string description, int usual, int least, int most)
    {
        int Parse(ArgumentResult result)
        {
            string text = result.Tokens[0].Value;
            if (!int.TryParse(text, CultureInfo.InvariantCulture, out int number) || number < least || number > most)
                result.AddError($"{name} must be a whole number from {least} to {most}, not '{text}'.");
            return number;
        }

        return new Option<int>(name)
        {
            Description = description,
            HelpName = "N",
            DefaultValueFactory = _ => usual,
            CustomParser = Parse,
        };
    }
}
