using System.CommandLine;
using System.Security.Cryptography;
using System.Text;
using Lnst.Cli.Commands;
using Lnst.Cli.Plugins;
using Lnst.Nodes;
using Lnst.Nodes.Temporal;

namespace Lnst.Cli.Farm;

/// <summary>
/// The three steps of a job. Each is a run of part of the graph that leaves its results in the job's store, so it
/// resumes as any run does, and may be started again at any time.
/// </summary>
internal sealed class Steps
{
    private readonly Job job;
    private readonly ParseResult parsed;
    private readonly NodeCatalogue catalogue;
    private readonly GraphPlan whole;
    private readonly StepNodes stepNodes;
    private readonly int[] frames;

    public Steps(Job job, ParseResult parsed)
    {
        (this.job, this.parsed) = (job, parsed);
        catalogue = PluginOption.Catalogue(parsed);
        var graph = GraphDocument.Parse(job.Manifest.Graph.GetRawText(), job.Manifest.GraphFolder);
        whole = GraphPlan.Compile(graph, catalogue, ExitStatus.IsBadInput);
        stepNodes = new StepNodes(whole);
        frames = [.. FrameSelection.Parse(job.Manifest.Frames).Numbers.Order()];
    }

    /// <summary>Runs a step and keeps its record, which also tells of a failure before the run.</summary>
    public static void Run(Job job, string step, ParseResult parsed, Action<Steps, StepReporter> run)
    {
        var reporter = new StepReporter(job, step);
        try
        {
            run(new Steps(job, parsed), reporter);
        }
        catch (Exception failure)
        {
            reporter.Fail(failure);
            throw;
        }
    }

    /// <summary>Computes the particles of every frame, which depend on all the frames before.</summary>
    public void Bake(StepReporter reporter)
    {
        var handover = new Handover { Wanted = stepNodes.Baked };
        reporter.Finish(
            stepNodes.Baked.Length == 0 ? [] : Run(Part(stepNodes.Baked), frames, handover, reporter).Inputs);
    }

    /// <summary>Optimises one chunk's frames on the baked particles.</summary>
    public void Stylize(int number, StepReporter reporter)
    {
        Chunk chunk = job.Manifest.Chunks[number - 1];
        StepRecord bake = Finished(Job.Bake);
        var handover = new Handover { Wanted = stepNodes.Stylized, Supplied = Baked(bake) };
        IEnumerable<int> own = frames.Where(frame => frame >= chunk.First && frame <= chunk.Last);
        RunReport report = Run(Part(stepNodes.Stylized), own, handover, reporter);
        reporter.Finish(report.Inputs.Except(bake.Inputs.Keys), Digest(bake));
    }

    /// <summary>Runs the whole graph, with the chunks' results in the place of the optimisers'.</summary>
    public void Blend(StepReporter reporter)
    {
        StepRecord bake = Finished(Job.Bake);
        StepRecord[] chunks = [.. job.Manifest.Chunks.Select((_, index) => Finished(Job.ChunkStep(index + 1)))];
        string digest = Digest(bake);
        if (Array.FindIndex(chunks, chunk => chunk.Bake != digest) is >= 0 and int stale)
            throw new UsageException($"chunk {stale + 1} was stylized on an earlier bake. Run it again.");

        var shares = frames.ToDictionary(frame => frame, frame => Chunk.Shares(job.Manifest.Chunks, frames, frame));
        Dictionary<string, Supply> supplied = Baked(bake);
        foreach (string id in stepNodes.Stylized)
        {
            supplied[id] = new Supply(
                frame => [.. shares[frame].Select(share => (KeyIn(chunks[share.Index], id, frame), share.Weight))],
                frame => $"Run chunk {string.Join(" and ", shares[frame].Select(share => share.Index + 1))} again.")
            {
                Blend = versions => ChunkBlend.Blend([.. versions.Select(one => ((Particles)one.Result, one.Weight))]),
            };
        }

        Run(whole, frames, new Handover { Supplied = supplied }, reporter, job.Output);
        reporter.Finish([]);
    }

    // No entry has this key, so the engine reports the frame as missing.
    private static string KeyIn(StepRecord step, string id, int frame) =>
        step.Keys.GetValueOrDefault(id)?.GetValueOrDefault(frame) ?? "none";

    private static string Digest(StepRecord bake) => Convert.ToHexStringLower(SHA256.HashData(
        Encoding.UTF8.GetBytes(string.Concat(bake.Keys.Values.SelectMany(keys => keys.Values)))));

    private Dictionary<string, Supply> Baked(StepRecord bake) => stepNodes.Baked.ToDictionary(
        id => id, id => new Supply(frame => [(KeyIn(bake, id, frame), 1)], _ => "Run the bake again."));

    private GraphPlan Part(string[] ids) => GraphPlan.CompileFor(ids, whole.Document, catalogue, ExitStatus.IsBadInput);

    private StepRecord Finished(string step)
    {
        if (job.RecordOf(step) is not { State: StepRecord.Done } record)
            throw new UsageException($"the step {step} of {job.Output} is not done. Run it first.");

        // A record from before steps named their version is of the one that submitted the job, as no other would run.
        if ((record.Lnst ?? job.Manifest.Lnst) is var maker && maker != Manifest.ThisLnst)
        {
            throw new UsageException($"the step {step} was run by Lnst {maker}, and this is {Manifest.ThisLnst}. "
                + "Use one version on every machine, or run that step again with this one.");
        }

        if (record.Inputs.FirstOrDefault(input => input.Value != StepReporter.Stamp(input.Key)).Key is { } changed)
            throw new UsageException($"{changed} has changed since the step {step} read it. Submit the job again.");
        return record;
    }

    private RunReport Run(
        GraphPlan plan, IEnumerable<int> chosen, Handover handover, StepReporter reporter, string? folder = null)
    {
        ParseResult asRun = FarmOptions.AsRun(
            parsed,
            $"--out={folder ?? job.PathOf(reporter.Step)}",
            $"--frames={FrameSelection.Of(chosen)}",
            $"--seed={job.Manifest.Seed}",
            $"--quality={job.Manifest.Quality}");
        return RunArguments.Run(plan, asRun, name: reporter.Step, adjust: options => options with
        {
            Store = job.Store,
            Handover = handover,
            Observer = reporter.Observe + options.Observer,
            Memory = options.Memory! with { LastResort = reporter.Fail + options.Memory.LastResort },
        });
    }
}
