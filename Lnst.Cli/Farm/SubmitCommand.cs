using System.CommandLine;
using Lnst.Cli.Commands;
using Lnst.Cli.Plugins;
using Lnst.Cli.Running;
using Lnst.Nodes;

namespace Lnst.Cli.Farm;

internal static class SubmitCommand
{
    private const int UsualChunk = 40;
    private const int UsualOverlap = 4;
    private const int UsualWarmUp = 4;

    private static readonly Option<string> Scheduler = OneOf.Option(
        "--scheduler",
        "Slurm gets the jobs. For OpenJD a template is written, and for none a script of the steps.",
        ["slurm", "openjd", "none"],
        required: true);

    private static readonly Option<int> Chunks = WholeNumber.Option(
        "--chunks", $"The number of chunks; 0 is one for every {UsualChunk} frames.", 0, 0, Job.MostChunks);

    private static readonly Option<int> Overlap = WholeNumber.Option(
        "--overlap", "The keyframes over which one chunk fades into the next.", UsualOverlap, 0, 1000);

    private static readonly Option<int> WarmUp = WholeNumber.Option(
        "--warm-up", "The keyframes that a chunk optimises before those, and drops.", UsualWarmUp, 0, 1000);

    private static readonly Option<int> Retries =
        WholeNumber.Option("--retries", "How often Slurm's scripts start a failed step again.", 2, 0, 100);

    private static readonly Option<string[]> Sbatch = new("--sbatch")
    {
        Description = "An option of sbatch for every step, without its dashes, as in partition=fx. Repeatable.",
        HelpName = "NAME=VALUE",
    };

    private static readonly Option<string[]> SbatchChunks = new("--sbatch-chunks")
    {
        Description = "The same, for the chunks alone, as in gres=gpu:1.",
        HelpName = "NAME=VALUE",
    };

    private static readonly Option<bool> DryRun = new("--dry-run")
    {
        Description = "Prints the scripts or the template, and neither writes nor submits anything.",
    };

    public static Command Create()
    {
        var command = new Command("submit", "Splits a run into steps, and hands them to a scheduler.")
        {
            GraphArguments.Graph, Scheduler, Chunks, Overlap, WarmUp, Retries, Sbatch, SbatchChunks, DryRun,
        };
        foreach (Option option in FarmOptions.ForSubmit)
            command.Add(option);
        command.SetAction(Submit);
        return command;
    }

    private static void Submit(ParseResult parsed)
    {
        string scheduler = parsed.GetRequiredValue(Scheduler);
        Option[] slurmOnly = [Retries, Sbatch, SbatchChunks];
        Option? idle = Array.Find(slurmOnly, option => parsed.GetResult(option) is { Implicit: false });
        if (scheduler != "slurm" && idle is not null)
            throw new UsageException($"{idle.Name} is for Slurm. With {scheduler}, set that in your own scheduler.");

        Job job = Plan(parsed, scheduler);
        List<string> options = [.. FarmOptions.Given(parsed)];
        if (scheduler == "openjd" && parsed.GetValue(ProgressOption.Option) is null)
            options.Add("--progress=openjd");
        var commands = new StepCommands(job, options);
        var scripts = new SlurmScripts(commands, parsed.GetValue(Retries), parsed.GetValue<int>("--threads"));
        (string Path, string Text)[] files = scheduler switch
        {
            "slurm" => [.. Slurm.Order.Select(step => (Slurm.ScriptOf(job, step), scripts.Of(step)))],
            "openjd" => [(job.PathOf("template.json"), OpenJdTemplate.Of(commands))],
            _ => [(job.PathOf("steps.sh"), commands.Script())],
        };
        IEnumerable<string> Extras(string step) =>
            (parsed.GetValue(Sbatch) ?? []).Concat(step == Job.Stylize ? parsed.GetValue(SbatchChunks) ?? [] : [])
                .Select(option => $"--{option}");

        if (parsed.GetValue(DryRun))
        {
            foreach (var (index, (_, text)) in files.Index())
            {
                if (scheduler == "slurm")
                {
                    string? after = index == 0 ? null : $"{Slurm.Order[index - 1].ToUpperInvariant()}_ID";
                    string[] words = Slurm.Submission(job, Slurm.Order[index], after, Extras(Slurm.Order[index]));
                    Console.WriteLine($"{(index > 0 ? "\n" : "")}$ {StepCommands.Quote(words)}");
                }

                Console.Write(text);
            }

            return;
        }

        Write(job, files);
        string what = $"{RunWording.Count(job.Manifest.Chunks.Count, "chunk")} of frames {job.Manifest.Frames}";
        Console.WriteLine(scheduler == "slurm"
            ? $"Submitted {what}, as Slurm jobs {string.Join(", ", Slurm.Submit(job, Extras))}."
            : $"Wrote the steps for {what} to {files[0].Path}");
        Console.WriteLine($"Follow them with: {StepCommands.Quote(["lnst", "farm", "status", job.Output])}");
    }

    private static Job Plan(ParseResult parsed, string scheduler)
    {
        // A job has other results than a single run, and its own record would replace this one.
        if (parsed.GetRequiredValue(GraphArguments.Graph) is var path && RunRecord.IsRecord(path))
            throw new UsageException($"{path} is the record of a run. Submit the graph that its \"graphFile\" names.");
        GraphPlan plan = GraphArguments.Compile(parsed);
        var roles = new Roles(plan);
        SavedOptions saved = plan.Document.SavedOptions;
        string folder =
            RunArguments.OutputFolder(parsed, Path.GetFileNameWithoutExtension(plan.Document.FilePath)!, saved);
        IReadOnlyList<int> frames = FindFrames(plan, roles, parsed);
        int overlap = parsed.GetValue(Overlap) * roles.Every;
        int most = Math.Clamp(frames.Count / Math.Max(1, overlap), 1, Job.MostChunks);
        int count = parsed.GetValue(Chunks) is > 0 and int asked
            ? asked
            : Math.Min(most, (frames.Count + UsualChunk - 1) / UsualChunk);
        if (count > most)
        {
            throw new UsageException($"{RunWording.Count(frames.Count, "frame")} with overlaps of {overlap} make at "
                + $"most {RunWording.Count(most, "chunk")}. Lower --chunks or --overlap.");
        }

        return new Job(folder, new Manifest
        {
            Lnst = Manifest.ThisLnst,
            Name = $"lnst-{Guid.NewGuid().ToString("N")[..8]}",
            Scheduler = scheduler,
            Frames = FrameSelection.Of(frames).ToString(),
            Seed = RunArguments.SeedOf(parsed, saved),
            Quality = NodeParameter.Spell(RunArguments.QualityOf(parsed, saved)),
            Chunks = Chunk.Divide(frames, count, overlap, parsed.GetValue(WarmUp) * roles.Every, roles.Every),
            GraphFolder = plan.Document.Folder,
            Graph = plan.Expanded.Json,
        });
    }

    /// <summary>Opens the sources. The machine that submits need not have the farm's GPU.</summary>
    private static IReadOnlyList<int> FindFrames(GraphPlan plan, Roles roles, ParseResult parsed)
    {
        string device = parsed.GetRequiredValue(RunArguments.Device);
        bool isGpu = device.StartsWith("cuda", StringComparison.Ordinal);
        RunOptions options = Compute.Create(isGpu ? "cpu" : device, 1)
            .Configure(new RunOptions { Frames = RunArguments.FramesOf(parsed, plan.Document.SavedOptions) });
        IReadOnlyList<int> frames = plan.FindFrames(options);
        foreach (string id in plan.Nodes.Count(node => node.Type.Kind == NodeKind.Source) > 1 ? roles.Stylized : [])
        {
            GraphPlan part = GraphPlan.CompileFor([id], plan.Document, PluginOption.Catalogue(parsed));
            if (frames.Except(part.FindFrames(options)).ToArray() is not [_, ..] lacking)
                continue;
            string cause = $"the fluid of node '{id}' lacks frames {FrameSelection.Of(lacking)}, which another has.";
            frames = [.. frames.Except(lacking)];
            if (frames is [])
                throw new UsageException($"{cause} Give each fluid a graph of its own.");
            Console.Error.WriteLine($"warning: {cause} The job leaves them out. Run them with `lnst run --frames`.");
        }

        return frames;
    }

    private static void Write(Job job, (string Path, string Text)[] files)
    {
        // Where Slurm is out of reach, nothing is left behind that says a job may be in its queue.
        if (job.Manifest.Scheduler == "slurm")
            _ = Slurm.Queue(job);
        if (Job.Find(job.Output) is { Manifest.Scheduler: "slurm" } earlier && Slurm.Queue(earlier).Count > 0)
        {
            throw new UsageException(
                $"a job in {job.Output} is still in Slurm's queue. Use `lnst farm cancel`, or another --out.");
        }

        try
        {
            job.Create();
            foreach ((string path, string text) in files)
                JobFile.Write(path, text);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new UsageException($"{job.Folder} cannot be written: {failure.Message} Choose another --out.");
        }
    }
}
