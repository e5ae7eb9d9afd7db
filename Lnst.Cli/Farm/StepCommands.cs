using System.Text.RegularExpressions;
using Lnst.Cli.Installation;

namespace Lnst.Cli.Farm;

/// <summary>The command lines that run a job's steps, as words that no shell has seen.</summary>
/// <param name="job">The job.</param>
/// <param name="options">Words to put on every one.</param>
internal sealed partial class StepCommands(Job job, IReadOnlyList<string> options)
{
    public Job Job { get; } = job;

    public IReadOnlyList<string> Options { get; } = options;

    /// <summary>A word that every shell and every template takes as it stands.</summary>
    public static bool IsPlain(string word) => PlainWord().IsMatch(word);

    /// <summary>Words as a line for a POSIX shell.</summary>
    public static string Quote(IEnumerable<string> words) =>
        string.Join(' ', words.Select(word => IsPlain(word) ? word : $"'{word.Replace("'", @"'\''")}'"));

    /// <summary>For the stylize step, --chunk and a number are still to be added.</summary>
    public string[] Of(string step) => [.. OwnCommand.Words, "farm", step, Job.Output, .. Options];

    /// <summary>All the steps, one after another, as a shell script.</summary>
    public string Script()
    {
        IEnumerable<string> chunks =
            Job.Manifest.Chunks.Select((_, index) => Quote([.. Of(Job.Stylize), "--chunk", $"{index + 1}"]));
        return $"""
            #!/bin/sh
            set -e
            {Quote(Of(Job.Bake))}
            # These may run at the same time, on any machines.
            {string.Join('\n', chunks)}
            # This needs them all.
            {Quote(Of(Job.Blend))}

            """;
    }

    [GeneratedRegex(@"^(?:--[a-z-]+=)?[A-Za-z0-9_./:,+-]+\z")]
    private static partial Regex PlainWord();
}
