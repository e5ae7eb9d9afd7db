namespace Lnst.Cli.Farm;

/// <summary>
/// A job's batch scripts. No text of the user's goes in an #SBATCH line, which has no safe quoting: the logs' names
/// are relative to the folder that sbatch is told on its command line.
/// </summary>
/// <param name="commands">The steps.</param>
/// <param name="retries">How often a step that fails is started again.</param>
/// <param name="threads">The CPUs to ask for, or 0 to use those that Slurm gives.</param>
internal sealed class SlurmScripts(StepCommands commands, int retries, int threads)
{
    public string Of(string step)
    {
        bool isArray = step == Job.Stylize;

        // Slurm takes % and \ for patterns even in that folder's name. The shell then keeps the log, though without
        // Slurm's own remarks, such as that the time ran out.
        bool slurmLogs = commands.Job.Folder.IndexOfAny(['%', '\\']) < 0;
        string Log(string number) => $"logs/{(isArray ? $"chunk-{number}" : step)}.log";
        IEnumerable<string> directives =
        [
            $"job-name={Slurm.NameOf(commands.Job, step)}",
            .. isArray ? [$"array=1-{commands.Job.Manifest.Chunks.Count}"] : Array.Empty<string>(),
            .. threads > 0 ? [$"cpus-per-task={threads}"] : Array.Empty<string>(),
            $"output={(slurmLogs ? Log("%a") : "/dev/null")}",
            "open-mode=append",
            "requeue",
            "kill-on-invalid-dep=yes",
        ];
        string line = StepCommands.Quote(commands.Of(step))
            + (threads > 0 ? "" : " --threads \"${SLURM_CPUS_ON_NODE:-0}\"")
            + (isArray ? " --chunk \"$SLURM_ARRAY_TASK_ID\"" : "");
        return $"""
            #!/bin/sh
            {string.Join('\n', directives.Select(directive => $"#SBATCH --{directive}"))}
            {(slurmLogs ? "" : $"exec >>\"{Log("$SLURM_ARRAY_TASK_ID")}\" 2>&1\n")}
            # Each attempt goes on from the last finished frame. Status {ExitStatus.BadInput} is bad input.
            retries={retries}
            while :; do
              {line}
              status=$?
              if [ $status -eq 0 ] || [ $status -eq {ExitStatus.BadInput} ] || [ $retries -eq 0 ]; then
                exit $status
              fi
              retries=$((retries - 1))
              echo "The step ended with status $status, and starts again." >&2
            done

            """;
    }
}
