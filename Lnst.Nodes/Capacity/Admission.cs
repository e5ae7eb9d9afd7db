using System.Globalization;
using Lnst.Nodes.Capacity;

namespace Lnst.Nodes;

/// <summary>Tells a run, before its first frame, whether it will fit in memory and on disk.</summary>
public static class Admission
{
    private const string Speaker = "estimate";

    /// <summary>A run this far from every limit is not worth reading more frames for.</summary>
    private const double Comfortable = 4;

    /// <summary>Estimates are good to about a quarter.</summary>
    private const double Near = 0.8;

    /// <summary>A check for <see cref="RunOptions.Admit"/>. A GPU's memory is not checked.</summary>
    /// <param name="compute">Where the run computes.</param>
    /// <param name="refuse">Whether a run that cannot fit ends in a <see cref="NodeException"/>, or a warning.</param>
    public static Func<RunOutline, IEnumerable<NodeMessage>> For(Compute compute, bool refuse = true) =>
        For(compute, refuse, double.PositiveInfinity);

    /// <summary>The same check, for a process that may have only so many bytes of memory.</summary>
    public static Func<RunOutline, IEnumerable<NodeMessage>> For(Compute compute, bool refuse, double memory) => run =>
    {
        MachineLimits room = MachineLimits.Here(run.OutputFolder).Within(memory);
        run = compute.IsSerial ? run with { FramesInFlight = 1 } : run;
        return Judge(run, room, compute.Device.type == DeviceType.CPU, refuse);
    };

    internal static List<NodeMessage> Judge(RunOutline run, MachineLimits room, bool checkMemory, bool refuse)
    {
        (Need memory, Need disk) = Needs(run, [null]);
        if (Comfortable * memory.Bytes.Likely > room.FreeMemory || Comfortable * disk.Bytes.Likely > room.FreeDisk)
        {
            // What the sources saw may be smaller than the run's own frames, or not among them.
            (memory, disk) = Needs(run, FramesToProbe(run));
            room = room with { FreeDisk = room.FreeDisk + run.Nodes.Sum(Replaced) };
        }

        string memoryPart = checkMemory ? $"{Spell(memory.Bytes.Likely)} of memory and " : "";
        List<NodeMessage> messages = [new(Speaker, $"About {memoryPart}{Spell(disk.Bytes.Likely)} of results.", false)];
        void Weigh(Need need, double most, double free, string what, string otherwise)
        {
            string remedy = need.Settings.Any() ? $"Lower {string.Join(", or ", need.Settings)}, or {otherwise}."
                : $"Please {otherwise}.";
            string likely = Spell(need.Bytes.Likely);
            if (refuse && need.Bytes.Least > most)
            {
                throw new NodeException(
                    $"This run cannot fit: it needs at least {Spell(need.Bytes.Least)} {what}, probably {likely}, and "
                    + $"there is {Spell(most)}. {remedy} --ignore-limits starts it anyway.");
            }

            if (need.Bytes.Likely > Near * free)
            {
                string outlook = need.Bytes.Likely > free ? "will probably not fit" : "may not fit";
                string text = $"This run {outlook}: it needs about {likely} {what}, and {Spell(free)} is free.";
                messages.Add(new(Speaker, $"{text} {remedy}", true));
            }
        }

        if (checkMemory)
            Weigh(memory, room.MostMemory, room.FreeMemory, "of memory", "give it more memory");
        Weigh(disk, room.FreeDisk, room.FreeDisk, $"in {run.OutputFolder}", "choose another --out");
        return messages;
    }

    internal static (Need Memory, Need Disk) Needs(RunOutline run, IEnumerable<int?> frames)
    {
        FrameCosts[] probes = [.. frames.Select(frame => FrameCosts.Of(run, frame))];
        return (MemoryNeed.Of(run, probes), DiskNeed.Of(run, probes));
    }

    private static int?[] FramesToProbe(RunOutline run)
    {
        IEnumerable<OpenNode> varying = run.Nodes.Where(node => !node.Plan.IsConstant);
        int[] frames = [.. varying.SelectMany(node => node.Computed).Distinct().Order()];
        return frames is []
            ? [null]
            : [.. new[] { frames[0], frames[frames.Length / 2], frames[^1] }.Distinct()];
    }

    // An old file makes room as its successor takes its name.
    private static double Replaced(OpenNode node) =>
        node.ExistingOutputs().Select(path => new FileInfo(path)).Sum(file => file.Exists ? file.Length : 0);

    private static string Spell(double bytes) => bytes switch
    {
        >= 1e12 => string.Create(CultureInfo.InvariantCulture, $"{bytes / 1e12:0.0} TB"),
        >= 1e9 => string.Create(CultureInfo.InvariantCulture, $"{bytes / 1e9:0.0} GB"),
        _ => string.Create(CultureInfo.InvariantCulture, $"{Math.Ceiling(bytes / 1e6):0} MB"),
    };
}
