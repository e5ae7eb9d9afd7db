using System.Globalization;

namespace Lnst.Nodes.Capacity;

/// <summary>What the machine has for a run, in bytes. What cannot be found out is infinite.</summary>
/// <param name="MostMemory">All that the process could ever have, swap included.</param>
/// <param name="FreeMemory">What it can have now, without swapping.</param>
/// <param name="FreeDisk">What may still be written to the output's volume.</param>
internal sealed record Room(double MostMemory, double FreeMemory, double FreeDisk)
{
    private const double Unknown = double.PositiveInfinity;

    public static Room Here(string outputFolder)
    {
        // Windows and macOS grow their swap on demand. Windows stops at three times the memory.
        double physical = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        var (most, free) =
            OperatingSystem.IsLinux() ? LinuxMemory("/", Environment.WorkingSet) : (4 * physical, physical);
        return new Room(most, free, DiskAt(outputFolder));
    }

    /// <summary>The machine's memory, within the limits of the process's control group and of those above it.</summary>
    /// <param name="root">Where proc and sys are.</param>
    /// <param name="own">What the process has already.</param>
    internal static (double Most, double Free) LinuxMemory(string root, double own)
    {
        string[] machine = Lines(Path.Join(root, "proc/meminfo"));
        double Field(string name) => 1024 * Number(machine
            .FirstOrDefault(line => line.StartsWith($"{name}:", StringComparison.Ordinal))?[(name.Length + 1)..^2]);

        double memory = Math.Min(
            Field("MemTotal"), Math.Min(Limit(root, "", "memory.max"), Limit(root, "memory", "memory.limit_in_bytes")));
        double swap = Math.Min(Field("SwapTotal"), Limit(root, "", "memory.swap.max"));
        double both = Limit(root, "memory", "memory.memsw.limit_in_bytes");
        return (Math.Min(memory + swap, both), Math.Min(memory, Field("MemAvailable") + own));
    }

    /// <summary>The lowest value of a file from the process's group upwards. Version 2's controller is "".</summary>
    private static double Limit(string root, string controller, string file)
    {
        double lowest = Unknown;
        foreach (string line in Lines(Path.Join(root, "proc/self/cgroup")))
        {
            if (line.Split(':', 3) is not [_, var names, var path] || !names.Split(',').Contains(controller))
                continue;
            for (string? group = path; group is not null; group = Path.GetDirectoryName(group))
            {
                string[] text = Lines(Path.Join([root, "sys/fs/cgroup", controller, group, file]));
                lowest = Math.Min(lowest, Number(text.FirstOrDefault()));
            }
        }

        return lowest;
    }

    private static double DiskAt(string folder)
    {
        try
        {
            while (!Directory.Exists(folder) && Path.GetDirectoryName(folder) is { } parent)
                folder = parent;

            // Some network file systems report no size at all.
            return new DriveInfo(folder) is { TotalSize: > 0 } drive ? drive.AvailableFreeSpace : Unknown;
        }
        catch (Exception failure) when (failure is ArgumentException or IOException or UnauthorizedAccessException)
        {
            return Unknown;
        }
    }

    private static double Number(string? text) =>
        double.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out double number) ? number : Unknown;

    private static string[] Lines(string path)
    {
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
