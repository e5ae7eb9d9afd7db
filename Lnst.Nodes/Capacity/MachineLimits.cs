namespace Lnst.Nodes.Capacity;

/// <summary>What the machine has for a run, in bytes. What cannot be found out is infinite.</summary>
/// <param name="MostMemory">All that the process could ever have, swap included.</param>
/// <param name="FreeMemory">What it can have now, without swapping.</param>
/// <param name="FreeDisk">What may still be written to the output's volume.</param>
internal sealed record MachineLimits(double MostMemory, double FreeMemory, double FreeDisk)
{
    private const double Unknown = double.PositiveInfinity;

    public static MachineLimits Here(string outputFolder)
    {
        // Windows and macOS grow their swap on demand. Windows stops at three times the memory.
        double physical = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        var (most, free) = OperatingSystem.IsLinux()
            ? new SystemMemory("/").Capacity(Environment.WorkingSet)
            : (4 * physical, physical);
        return new MachineLimits(most, free, DiskAt(outputFolder));
    }

    /// <summary>The same, for a process that may have only so much memory.</summary>
    public MachineLimits Within(double memory) =>
        this with { MostMemory = Math.Min(MostMemory, memory), FreeMemory = Math.Min(FreeMemory, memory) };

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
}
