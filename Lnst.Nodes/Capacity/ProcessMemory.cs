using System.Runtime.InteropServices;
using Lnst.Nodes.Capacity;

namespace Lnst.Nodes;

/// <summary>Guards a run of the built-in nodes against running out of this process's memory.</summary>
public static partial class ProcessMemory
{
    /// <summary>libtorch throws one type of exception for everything.</summary>
    private static readonly string[] AllocatorWords = ["DefaultCPUAllocator", "bad_alloc", "out of memory"];

    /// <summary>A guard for <see cref="RunOptions.Memory"/>. Only Linux tells how much memory is left.</summary>
    public static MemoryGuard Guard()
    {
        Func<MemoryUse> read = OperatingSystem.IsLinux()
            ? new SystemMemory("/").Use
            : () => new MemoryUse(Environment.WorkingSet, double.PositiveInfinity);
        return new MemoryGuard(read)
        {
            Reclaim = Reclaim,
            IsFailedAllocation = IsFailedAllocation,
            Savings = run => Admission.Needs(run, [null]).Memory.Settings,
            UsualSavings = ["the fluid's resolution or upscale", "the size of the renders", "--frames-in-flight"],
        };
    }

    /// <summary>Whether .NET or libtorch threw this for want of memory, a GPU's included.</summary>
    public static bool IsFailedAllocation(Exception failure) => failure is OutOfMemoryException
        || (failure is ExternalException
            && AllocatorWords.Any(words => failure.Message.Contains(words, StringComparison.Ordinal)));

    /// <summary>Both heaps keep what is freed: see <see cref="ProcessTuning"/>.</summary>
    private static void Reclaim()
    {
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        if (OperatingSystem.IsLinux())
            _ = MallocTrim(pad: 0);
    }

    [LibraryImport("libc", EntryPoint = "malloc_trim")]
    private static partial int MallocTrim(nuint pad);
}
