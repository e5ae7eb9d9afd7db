namespace Lnst.Nodes.Tests;

public class CheckupTests
{
    [Fact]
    public void Every_check_notices_a_different_result()
    {
        var differences = Checkup.Compare(Small.Cpu, Small.Cpu, otherSeed: 1);

        Assert.All(differences, check => Assert.InRange(check.Item2, 2 * Checkup.Tolerance, 10));
    }
}
