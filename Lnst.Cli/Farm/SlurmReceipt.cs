namespace Lnst.Cli.Farm;

/// <summary><c>slurm.json</c>: the jobs that Slurm made of a submission's steps.</summary>
internal sealed record SlurmReceipt
{
    public int Version { get; init; } = JobFile.Version;

    /// <summary>One for each step of <see cref="Slurm.Order"/>.</summary>
    public required IReadOnlyList<SlurmJob> Jobs { get; init; }
}

/// <summary>A step's job.</summary>
/// <param name="Id">Slurm's number for it.</param>
/// <param name="Script">Its path as submitted, which tells the job from a later one that gets the same id.</param>
internal sealed record SlurmJob(long Id, string Script);
