using Lnst.Nodes.Capacity;

namespace Lnst.Nodes.Tests;

public sealed class MemoryTests : IDisposable
{
    private const string Full2 = "job/memory.max=2000;job/memory.current=1990;job/step/memory.max=max;"
        + "job/memory.stat=anon 900\nfile 1090\nshmem 390\ninactive_file 400\nactive_file 300\nslab_reclaimable 5;";

    private const string Full1 = "memory/b/memory.limit_in_bytes=3000;memory/b/memory.usage_in_bytes=2900;"
        + "memory/b/memory.stat=cache 900\ninactive_file 1\ntotal_inactive_file 500\ntotal_active_file 200;"
        + "memory/memory.limit_in_bytes=9223372036854771712;memory/memory.usage_in_bytes=5000;";

    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("", "", 3072 + 1024)]
    [InlineData("0::/job/step", Full2, 715 + 1024)]
    [InlineData("0::/job/step", Full2 + "job/memory.swap.max=100;job/memory.swap.current=60", 715 + 40)]
    [InlineData("0::/job/step", Full2 + "job/step/memory.max=500;job/step/memory.current=480", 20 + 1024)]
    [InlineData("3:cpu:/a\n4:memory:/b", Full1, 800 + 1024)]
    [InlineData(
        "4:memory:/b",
        Full1 + "memory/b/memory.memsw.limit_in_bytes=3000;memory/b/memory.memsw.usage_in_bytes=2950",
        750)]
    [InlineData("", "../../../proc/spl/kstat/zfs/arcstats=c_min  4  100\nsize  4  900\nhdr_size  4  7", 4096 + 800)]
    public void What_is_left_counts_swap_and_file_pages_within_every_limit(string groups, string files, double left)
    {
        Write("proc/meminfo", "MemTotal:  8 kB\nMemFree:  1 kB\nMemAvailable:   3 kB\nSwapFree:      1 kB");
        Write("proc/self/status", "VmRSS:\t  9 kB\nRssAnon:\t  2 kB\nRssFile:\t  7 kB\nVmSwap:\t  1 kB");
        Write("proc/self/cgroup", groups);
        foreach (string[] file in files.Split(';', StringSplitOptions.RemoveEmptyEntries).Select(f => f.Split('=')))
            Write($"sys/fs/cgroup/{file[0]}", file[1]);

        Assert.Equal(new MemoryUse(3072, left), new SystemMemory(scratch.Path).Use());
    }

    [Fact]
    public void A_system_that_tells_nothing_sets_no_limit() =>
        Assert.Equal(double.PositiveInfinity, new SystemMemory(scratch.Path).Use().Left);

    [Fact]
    public void Libtorchs_failed_allocation_is_told_from_its_other_errors()
    {
        using IDisposable tensors = Small.Cpu.Enter();

        // More than any address space, so no memory is touched.
        Assert.True(ProcessMemory.IsFailedAllocation(Assert.ThrowsAny<Exception>(() => empty(1L << 58))));
        Assert.False(ProcessMemory.IsFailedAllocation(Assert.ThrowsAny<Exception>(() => ones(2) + ones(3))));
    }

    private void Write(string path, string text)
    {
        path = Path.GetFullPath(scratch[path]);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllText(path, $"{text}\n");
    }
}
