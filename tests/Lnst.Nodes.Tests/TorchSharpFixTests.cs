using System.Diagnostics;
using System.Reflection;
using System.Security.Cryptography;

namespace Lnst.Nodes.Tests;

/// <summary>The build's patches to TorchSharp.</summary>
public class TorchSharpFixTests
{
    [Fact]
    public void TorchSharp_runs_unoptimised() =>
        Assert.True(typeof(Scalar).Assembly.GetCustomAttribute<DebuggableAttribute>()!.IsJITOptimizerDisabled);

    [Theory]
    [InlineData("RuntimeCopyLocalItems", "TorchSharp.dll")]
    [InlineData("NativeCopyLocalItems", "libLibTorchSharp.so")]
    [InlineData("RuntimeTargetsCopyLocalItems", "libLibTorchSharp.so")]
    public async Task A_program_does_not_build_with_another_file_than_the_patch_was_made_for(string list, string file)
    {
        using var folder = new ScratchFolder();
        File.WriteAllBytes(folder[file], "another build"u8);
        File.WriteAllText(folder["program.proj"], $"""
            <Project>
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <IntermediateOutputPath>obj</IntermediateOutputPath>
              </PropertyGroup>
              <Target Name="ResolvePackageAssets">
                <ItemGroup><{list} Include="{file}" NuGetPackageVersion="0.107.0" /></ItemGroup>
              </Target>
              <Import Project="{Repository.File("build/Lnst.Nodes.targets")}" />
            </Project>
            """);

        using Process build = Process.Start(
            new ProcessStartInfo("dotnet", ["msbuild", folder["program.proj"], "-nodeReuse:false"])
            {
                RedirectStandardOutput = true,
            })!;
        string output = await build.StandardOutput.ReadToEndAsync(TestContext.Current.CancellationToken);
        await build.WaitForExitAsync(TestContext.Current.CancellationToken);

        Assert.Contains($"error LNST0002: Lnst patches the {file} of TorchSharp", output);
        Assert.Contains($"{file} has {Convert.ToHexString(SHA256.HashData("another build"u8))}", output);
        Assert.Equal(1, build.ExitCode);
        Assert.False(Directory.Exists(folder["obj"]));
    }

    [Fact]
    public async Task Numbers_reach_libtorch_whole_while_another_thread_collects_garbage()
    {
        using var done = new CancellationTokenSource();
        Task collector = Task.Factory.StartNew(
            () =>
            {
                while (!done.IsCancellationRequested)
                {
                    GC.Collect(0);
                    GC.WaitForPendingFinalizers();
                    Thread.Sleep(0);
                }
            },
            CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        try
        {
            using var lab = new Lab(threads: 1);
            Tensor one = ones(16);
            for (int i = 0; i < 20_000; i++)
            {
                using var scope = NewDisposeScope();
                Tensor result = (one * 3 + one).add_(one, 2).clamp_max(5).clamp(0, 4) - full([16], 1f);
                Assert.Equal(48, result.sum().item<float>());
            }
        }
        finally
        {
            await done.CancelAsync();
            await collector;
        }
    }
}
