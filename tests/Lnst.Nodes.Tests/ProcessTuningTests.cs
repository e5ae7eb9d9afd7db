using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Lnst.Nodes.Tests;

public class ProcessTuningTests
{
    [Fact]
    public async Task The_process_is_tuned_only_when_the_program_asks()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Only glibc is tuned.");
        if (TunedTests.IsWanted)
        {
            await RepeatInAnUntunedProcess();
            return;
        }

        using var folder = new ScratchFolder();
        Small.Run(Benchmarks.Experiment.Of("smoke")).Run(Small.Cpu, folder.Path, "1");
        Assert.Equal((Mapped: true, Spins: null), Observed());
        ProcessTuning.Apply();
        Assert.Equal((Mapped: false, Spins: "3000"), Observed());
    }

    private static async Task RepeatInAnUntunedProcess()
    {
        string test = $"*.{nameof(The_process_is_tuned_only_when_the_program_asks)}";
        string program = Path.ChangeExtension(typeof(ProcessTuningTests).Assembly.Location, null);
        using Process child = Process.Start(new ProcessStartInfo(program, ["-method", test, "-noColor"])
        {
            RedirectStandardOutput = true,
            Environment = { [TunedTests.Off] = "1", ["GOMP_SPINCOUNT"] = null, ["GLIBC_TUNABLES"] = null },
        })!;
        string output = await child.StandardOutput.ReadToEndAsync(TestContext.Current.CancellationToken);
        Assert.True(output.Contains("Total: 1, Errors: 0, Failed: 0, Skipped: 0", StringComparison.Ordinal), output);
    }

    /// <summary>Whether glibc gives a large block pages of its own, and what OpenMP would read.</summary>
    private static (bool Mapped, string? Spins) Observed()
    {
        // Over 32 MB they are mapped by default, and over 64 MB always. The first few may fit in freed memory.
        const int IsMapped = 2;
        nint[] blocks = [.. Enumerable.Range(0, 20).Select(_ => Marshal.AllocHGlobal(40 << 20))];
        bool mapped = (Marshal.ReadInt64(blocks[^1] - 8) & IsMapped) != 0;
        Array.ForEach(blocks, Marshal.FreeHGlobal);
        return (mapped, Marshal.PtrToStringUTF8(GetEnv("GOMP_SPINCOUNT\0"u8.ToArray())));
    }

    [DllImport("libc", EntryPoint = "getenv")]
    private static extern nint GetEnv(byte[] name);
}
