using System.Reflection;
using System.Text.Json;

namespace Lnst.Cli.Farm;

/// <summary><c>job.json</c>: all that the steps of a job must agree on. It names no code to load.</summary>
internal sealed record Manifest
{
    /// <summary>The version of Lnst that is running.</summary>
    public static string ThisLnst { get; } =
        typeof(Manifest).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    public int Version { get; init; } = JobFile.Version;

    /// <summary>The version that submitted it.</summary>
    public required string Lnst { get; init; }

    /// <summary>What this submission's jobs are called in the scheduler's queue, unless the user names them.</summary>
    public required string Name { get; init; }

    public required string Scheduler { get; init; }

    public required string Frames { get; init; }

    public required int Seed { get; init; }

    public required string Quality { get; init; }

    /// <summary>Numbered from 1 wherever a user sees them.</summary>
    public required IReadOnlyList<Chunk> Chunks { get; init; }

    /// <summary>The folder that the graph's paths start from.</summary>
    public required string GraphFolder { get; init; }

    /// <summary>The graph with its settings applied, so that later edits to its file do not reach the job.</summary>
    public required JsonElement Graph { get; init; }
}
