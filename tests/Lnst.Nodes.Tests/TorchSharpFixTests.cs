using System.Diagnostics;
using System.Reflection;

namespace Lnst.Nodes.Tests;

/// <summary>What build/TorchSharpScalarFix.targets is for.</summary>
public class TorchSharpFixTests
{
    [Fact]
    public void TorchSharp_runs_unoptimised() =>
        Assert.True(typeof(Scalar).Assembly.GetCustomAttribute<DebuggableAttribute>()!.IsJITOptimizerDisabled);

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
