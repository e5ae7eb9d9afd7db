using System.CommandLine;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;

namespace Lnst.Cli.Errors;

/// <summary>The command line asks for something that cannot be done.</summary>
internal sealed class UsageException(string message) : Exception(message)
{
    /// <summary>Reports a parse error in one message, where the parser would bury it under the whole help.</summary>
    public static void ThrowIfMisused(ParseResult parsed)
    {
        if (parsed.Action is not (null or ParseErrorAction) && parsed.Action != parsed.CommandResult.Command.Action)
            return;

        Command command = parsed.CommandResult.Command;
        string group = parsed.CommandResult.Parent is CommandResult { Parent: not null } outer
            ? $"{outer.Command.Name} "
            : "";
        string help = command is RootCommand ? "`lnst --help`" : $"`lnst {group}{command.Name} --help`";
        if (command.Subcommands.Count > 0 && parsed.UnmatchedTokens is [var word, ..] && !word.StartsWith('-'))
        {
            string advice = Suggestion.For(word, command.Subcommands.Select(known => known.Name));
            throw new UsageException($"there is no command '{word}'. {advice}");
        }

        if (UnknownOption(parsed) is { } option)
        {
            string? meant = Suggestion.Nearest(option, command.Options.Select(known => known.Name));
            throw new UsageException(
                meant == option ? $"the option before {option} has no value. See {help}."
                : meant is null ? $"there is no option {option}. See {help}."
                : $"there is no option {option}. Did you mean {meant}?");
        }

        if (parsed.Errors.Count > 0)
            throw new UsageException($"{string.Join(' ', parsed.Errors.Select(error => error.Message))} See {help}.");
    }

    // The parser takes an unknown option for the command's argument, if that is still open.
    private static string? UnknownOption(ParseResult parsed) =>
        parsed.Tokens.TakeWhile(token => token.Type != TokenType.DoubleDash)
            .FirstOrDefault(token => token.Type == TokenType.Argument && token.Value is ['-', '-', ..])
            ?.Value.Split('=')[0];
}
