namespace Lnst.Cli.Farm;

/// <summary>What a step says of itself, for <c>status</c> and for the steps after it.</summary>
internal sealed record StepRecord
{
    public const string Running = "running";
    public const string Done = "done";
    public const string Failed = "failed";
    public const string Interrupted = "interrupted";

    public int Version { get; init; } = JobFile.Version;

    /// <summary>The version of Lnst that finished it. Its stored results are not meant for any other.</summary>
    public string? Lnst { get; init; }

    /// <summary>It stays at running if the step is killed.</summary>
    public required string State { get; init; }

    /// <summary>How often the step has been started since the job was submitted.</summary>
    public required int Attempts { get; init; }

    public int Percent { get; init; }

    public string? Error { get; init; }

    /// <summary>What the summary of a finished step repeats, for the user who does not read its log.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The size and time of each file that the results come from.</summary>
    public IReadOnlyDictionary<string, string> Inputs { get; init; } = new Dictionary<string, string>();

    /// <summary>For a chunk, a hash of the bake's keys: which particles its changes belong to.</summary>
    public string? Bake { get; init; }

    /// <summary>By node and frame, the keys of its results in the job's store.</summary>
    public IReadOnlyDictionary<string, IReadOnlyDictionary<int, string>> Keys { get; init; } =
        new Dictionary<string, IReadOnlyDictionary<int, string>>();
}
