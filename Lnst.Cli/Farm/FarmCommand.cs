using System.CommandLine;
using Lnst.Cli.Options;
using Lnst.Cli.Running;

namespace Lnst.Cli.Farm;

internal static class FarmCommand
{
    private static readonly Argument<string> Folder = new("JOB")
    {
        Description = "The job's output folder, which you gave `lnst farm submit` as --out.",
    };

    public static Command Create() => new("farm", "Runs a graph on a render farm, in chunks of frames.")
    {
        SubmitCommand.Create(),
        Status(),
        Cancel(),
        Step(Job.Bake, "The first step: computes the particles of every frame.", (job, parsed) =>
            Steps.Run(job, Job.Bake, parsed, (steps, reporter) => steps.Bake(reporter))),
        Stylize(),
        Step(Job.Blend, "The last step: blends the chunks where they overlap, and exports.", (job, parsed) =>
            Steps.Run(job, Job.Blend, parsed, (steps, reporter) => steps.Blend(reporter))),
    };

    private static Command Step(string name, string description, Action<Job, ParseResult> run)
    {
        var command = new Command(name, description) { Folder };
        foreach (Option option in FarmOptions.ForSteps)
            command.Add(option);
        command.SetAction(parsed => run(Job.Open(parsed.GetRequiredValue(Folder)), parsed));
        return command;
    }

    private static Command Stylize()
    {
        Option<int> chunk = WholeNumber.Option("--chunk", "The chunk's number, from 1.", 0, 1, Job.MostChunks);
        (chunk.DefaultValueFactory, chunk.Required) = (null, true);
        Command command = Step(Job.Stylize, "The second step: stylizes one chunk.", (job, parsed) =>
        {
            var (number, count) = (parsed.GetValue(chunk), job.Manifest.Chunks.Count);
            if (number > count)
                throw new UsageException($"there is no chunk {number}. The job's chunks are 1 to {count}.");
            Steps.Run(job, Job.ChunkStep(number), parsed, (steps, reporter) => steps.Stylize(number, reporter));
        });
        command.Add(chunk);
        return command;
    }

    private static Command Status()
    {
        var json = new Option<bool>("--json") { Description = "Prints one JSON object." };
        var command = new Command("status", "Shows the progress of each step.") { Folder, json };
        command.SetAction(parsed =>
        {
            var job = Job.Open(parsed.GetRequiredValue(Folder));
            if (parsed.GetValue(json))
                Console.Write(JobFile.Text(JobStatus.Of(job)));
            else
                JobStatus.Of(job).Write(job, Console.Out);
        });
        return command;
    }

    private static Command Cancel()
    {
        var command = new Command("cancel", "Takes a job out of Slurm's queue. Finished work is kept.") { Folder };
        command.SetAction(parsed =>
        {
            var job = Job.Open(parsed.GetRequiredValue(Folder));
            if (job.Manifest.Scheduler != "slurm")
                throw new UsageException("this job is not on Slurm. Cancel it in the scheduler that runs it.");
            int count = Slurm.Cancel(job);
            Console.WriteLine(count > 0 ? $"Cancelled {RunWording.Count(count, "step")}." : "No step is in the queue.");
        });
        return command;
    }
}
