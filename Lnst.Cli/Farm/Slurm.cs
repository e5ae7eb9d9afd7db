using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;

namespace Lnst.Cli.Farm;

/// <summary>A step that is in Slurm's queue.</summary>
/// <param name="Id">As scancel takes it.</param>
/// <param name="State">Slurm's word, as in PENDING.</param>
internal sealed record QueuedStep(string Id, string State);

/// <summary>Calls Slurm's own commands. Jobs are found by id, since a user may choose their names.</summary>
internal static class Slurm
{
    public static IReadOnlyList<string> Order { get; } = [Job.Bake, Job.Stylize, Job.Blend];

    public static string NameOf(Job job, string step) => $"{job.Manifest.Name}-{step}";

    public static string ScriptOf(Job job, string step) => job.PathOf($"{step}.sh");

    /// <summary>The command that queues a step, to start once the job with the given id has succeeded.</summary>
    public static string[] Submission(Job job, string step, string? after, IEnumerable<string> options) =>
    [
        "sbatch", "--parsable", $"--chdir={job.Folder}",
        .. after is null ? Array.Empty<string>() : [$"--dependency=afterok:{after}"],
        .. options, ScriptOf(job, step),
    ];

    /// <summary>Queues all the steps or none, and keeps and returns their ids.</summary>
    public static IEnumerable<long> Submit(Job job, Func<string, IEnumerable<string>> optionsOf)
    {
        List<SlurmJob> jobs = [];
        try
        {
            foreach (string step in Order)
            {
                string? after = jobs is [.., var last] ? $"{last.Id}" : null;
                string answer = Call(Submission(job, step, after, optionsOf(step)));
                jobs.Add(long.TryParse(answer.Split(';')[0], CultureInfo.InvariantCulture, out long id)
                    ? new SlurmJob(id, ScriptOf(job, step))
                    : throw new UsageException($"sbatch gave no job id, but '{answer.Trim()}'. Check --sbatch."));
            }

            job.Record(new SlurmReceipt { Jobs = jobs });
            return jobs.Select(queued => queued.Id);
        }
        catch when (jobs.Count > 0)
        {
            Call(["scancel", .. jobs.Select(queued => $"{queued.Id}")]);
            throw;
        }
    }

    /// <summary>The job's steps that are waiting or running, by their names in <see cref="Job.Steps"/>.</summary>
    public static Dictionary<string, QueuedStep> Queue(Job job)
    {
        // Without a receipt, as after a submission that was killed, only the scripts' own names are left to go by.
        IReadOnlyList<SlurmJob>? jobs = job.Receipt()?.Jobs;
        var (filter, format, labels) = jobs is null
            ? ($"--name={string.Join(',', Order.Select(step => NameOf(job, step)))}", "%j",
                Order.Select(step => NameOf(job, step)))
            : ($"--jobs={string.Join(',', jobs.Select(queued => queued.Id))}", "%F %o",
                jobs.Select(queued => $"{queued.Id} {queued.Script}"));
        var steps = labels.Select(label => label.Split('\n')[0]).Zip(Order).ToLookup(p => p.First, p => p.Second);

        var queue = new Dictionary<string, QueuedStep>();
        string listing = Call("squeue", "--all", "--noheader", "--array", filter, $"--format=%K %i %T {format}");
        foreach (string line in listing.Split('\n'))
        {
            if (line.Split(' ', 4, StringSplitOptions.TrimEntries) is not [var index, var id, var state, var label])
                continue;
            bool isChunk = int.TryParse(index, CultureInfo.InvariantCulture, out int chunk);
            foreach (string step in steps[label])
                queue[isChunk ? Job.ChunkStep(chunk) : step] = new QueuedStep(id, state);
        }

        return queue;
    }

    /// <summary>Returns how many steps were in the queue.</summary>
    public static int Cancel(Job job)
    {
        Dictionary<string, QueuedStep> queue = Queue(job);
        if (queue.Count > 0)
            Call(["scancel", .. queue.Values.Select(step => step.Id.Split('_')[0]).Distinct()]);
        return queue.Count;
    }

    private static string Call(params string[] words)
    {
        var start = new ProcessStartInfo(words[0], words[1..])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // A user's own defaults for squeue would hide jobs.
        foreach (string name in start.Environment.Keys.Where(name => name.Split('_')[0] == "SQUEUE").ToList())
            start.Environment.Remove(name);
        try
        {
            using Process process = Process.Start(start)!;
            Task<string> error = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0
                ? output
                : throw new UsageException($"{words[0]} refused: {error.Result.Trim()}");
        }
        catch (Win32Exception)
        {
            throw new UsageException($"Slurm's {words[0]} is not on the PATH. Use a machine that can submit jobs.");
        }
    }
}
