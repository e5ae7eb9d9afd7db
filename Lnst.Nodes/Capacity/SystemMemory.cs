using System.Globalization;

namespace Lnst.Nodes.Capacity;

/// <summary>
/// What Linux says of the memory of the process, of the machine and of the control groups, in bytes. A figure that it
/// does not give sets no limit.
/// </summary>
/// <param name="root">Where proc and sys are.</param>
internal sealed class SystemMemory(string root)
{
    private const double Unlimited = double.PositiveInfinity;

    /// <summary>Version 1 spells "no limit" as a number near 2^63.</summary>
    private const double Boundless = 1e18;

    // The folders of the process's group and of those above it.
    private readonly string[] version1 = Groups(root, "memory");
    private readonly string[] version2 = Groups(root, "");

    /// <summary>All that the process could ever have with swap, and what it can have now without.</summary>
    /// <param name="own">What the process has already.</param>
    public (double Most, double Free) Capacity(double own)
    {
        double Lowest(string[] groups, string file) =>
            groups.Select(group => Limit(group, file)).Append(Unlimited).Min();

        string[] machine = Lines(root, "proc/meminfo");
        double memory = Math.Min(
            Field(machine, "MemTotal:") ?? Unlimited,
            Math.Min(Lowest(version2, "memory.max"), Lowest(version1, "memory.limit_in_bytes")));
        double swap = Math.Min(Field(machine, "SwapTotal:") ?? Unlimited, Lowest(version2, "memory.swap.max"));
        double both = Lowest(version1, "memory.memsw.limit_in_bytes");
        return (Math.Min(memory + swap, both), Math.Min(memory, Available(machine) + own));
    }

    /// <summary>What the process holds apart from file pages, and what it can still get, swap included.</summary>
    public MemoryUse Use()
    {
        string[] machine = Lines(root, "proc/meminfo"), process = Lines(root, "proc/self/status");
        double memory = Available(machine), swap = Field(machine, "SwapFree:") ?? 0, both = Unlimited;
        foreach (string group in version2)
        {
            double Droppable() => Sum(Lines(group, "memory.stat"), "active_file", "inactive_file", "slab_reclaimable");
            memory = Math.Min(memory, Left(group, "memory.max", "memory.current", Droppable));
            swap = Math.Min(swap, Left(group, "memory.swap.max", "memory.swap.current", () => 0));
        }

        foreach (string group in version1)
        {
            // Most of the kernel's share is its cache of folders and inodes.
            double Droppable() => Sum(Lines(group, "memory.stat"), "total_active_file", "total_inactive_file")
                + (Number(group, "memory.kmem.usage_in_bytes") ?? 0);
            memory = Math.Min(memory, Left(group, "memory.limit_in_bytes", "memory.usage_in_bytes", Droppable));
            both = Math.Min(both, Left(group, "memory.memsw.limit_in_bytes", "memory.memsw.usage_in_bytes", Droppable));
        }

        return new MemoryUse(
            Sum(process, "RssAnon:", "RssShmem:", "VmSwap:"), Math.Min(memory + Math.Max(0, swap), both));
    }

    /// <summary>ZFS keeps its file cache where the kernel does not count it as available.</summary>
    private double Available(string[] machine)
    {
        string[] zfs = Lines(root, "proc/spl/kstat/zfs/arcstats");
        return (Field(machine, "MemAvailable:") ?? Unlimited) + Math.Max(0, Sum(zfs, "size") - Sum(zfs, "c_min"));
    }

    private static double Left(string group, string limitFile, string usageFile, Func<double> droppable) =>
        Limit(group, limitFile) is var limit and < Boundless && Number(group, usageFile) is { } usage
            ? limit - usage + droppable()
            : Unlimited;

    private static string[] Groups(string root, string controller)
    {
        var folders = new List<string>();
        foreach (string line in Lines(root, "proc/self/cgroup"))
        {
            if (line.Split(':', 3) is not [_, var names, var path] || !names.Split(',').Contains(controller))
                continue;
            for (string? group = path; group is not null; group = Path.GetDirectoryName(group))
                folders.Add(Path.Join(root, "sys/fs/cgroup", controller, group));
        }

        return [.. folders];
    }

    private static double Limit(string group, string file) => Number(group, file) ?? Unlimited;

    private static double? Number(string group, string file) =>
        Lines(group, file) is [var text, ..] ? Parse(text) : null;

    private static double Sum(string[] lines, params string[] names) => names.Sum(name => Field(lines, name) ?? 0);

    /// <summary>The figure at the end of the line that begins with a name.</summary>
    private static double? Field(string[] lines, string name)
    {
        foreach (string line in lines.Where(line => line.StartsWith(name, StringComparison.Ordinal)))
        {
            string[] words = line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
            if (words[0] == name)
                return words is [.., var figure, "kB"] ? 1024 * Parse(figure) : Parse(words[^1]);
        }

        return null;
    }

    private static double? Parse(string text) =>
        double.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out double number) ? number : null;

    private static string[] Lines(string folder, string file)
    {
        string path = Path.Join(folder, file);
        try
        {
            return File.Exists(path) ? File.ReadAllLines(path) : [];
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }
}
