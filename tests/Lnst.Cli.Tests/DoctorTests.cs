namespace Lnst.Cli.Tests;

public class DoctorTests
{
    [Fact]
    public void The_cpu_passes_and_a_device_that_is_not_there_is_refused()
    {
        using var lnst = new LnstProcess();

        Assert.Contains("All agree.", lnst.Run("doctor", "--device", "cpu").Succeeded().Output);
        Assert.Contains("cuda:99", lnst.Run("doctor", "--device", "cuda:99").Refusal());
    }
}
