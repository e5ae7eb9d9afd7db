using Lnst.Cli.Running;

namespace Lnst.Cli.Farm;

/// <summary>How one step stands.</summary>
internal sealed record StepStatus(
    string Step, string State, int Percent, int Attempts, string? Error, IReadOnlyList<string> Warnings);

/// <summary>How a job stands, from its steps' own records and, on Slurm, from the queue.</summary>
internal sealed record JobStatus(string State, IReadOnlyList<StepStatus> Steps)
{
    private const string Waiting = "waiting";

    public static JobStatus Of(Job job)
    {
        // The queue first: a step that ends in between is then seen as done, and not as lost.
        Dictionary<string, QueuedStep>? queue = job.Manifest.Scheduler == "slurm" ? Slurm.Queue(job) : null;
        StepStatus[] steps = [.. job.Steps.Select(step =>
        {
            StepRecord? record = job.RecordOf(step);
            string state = record?.State == StepRecord.Done ? StepRecord.Done
                : queue is null ? record?.State ?? Waiting
                : queue.GetValueOrDefault(step) is { } queued ? queued.State == "PENDING" ? Waiting : StepRecord.Running
                : record?.State switch { null => "not run", StepRecord.Running => "killed", var said => said };
            return new StepStatus(
                step, state, record?.Percent ?? 0, record?.Attempts ?? 0, record?.Error, record?.Warnings ?? []);
        })];

        bool Any(string state) => steps.Any(step => step.State == state);
        return new JobStatus(
            steps.All(step => step.State == StepRecord.Done) ? StepRecord.Done
            : Any(StepRecord.Running) ? StepRecord.Running
            : Any(StepRecord.Failed) ? StepRecord.Failed
            : steps.All(step => step.State is StepRecord.Done or Waiting) ? Waiting
            : "stopped",
            steps);
    }

    public void Write(Job job, TextWriter output)
    {
        output.WriteLine($"{"Step",-10}  {"State",-11}  {"Done",4}  Attempts");
        foreach (StepStatus step in Steps)
        {
            string line = $"{step.Step,-10}  {step.State,-11}  {step.Percent,3}%  {step.Attempts,8}  {step.Error}";
            output.WriteLine(line.TrimEnd());
        }

        output.WriteLine();
        output.WriteLine(State switch
        {
            StepRecord.Done => $"The job is done. The results are in {job.Output}",
            StepRecord.Running or Waiting => $"The job is {State}.",
            _ => $"The job has {State}. Submit it again to continue from the finished work.",
        });
        RunSummary.WriteWarnings([.. Steps.SelectMany(step => step.Warnings).Distinct()], output);
    }
}
