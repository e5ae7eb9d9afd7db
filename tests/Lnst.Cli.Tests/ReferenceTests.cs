namespace Lnst.Cli.Tests;

public class ReferenceTests
{
    [Fact]
    public void The_page_of_nodes_is_what_lnst_nodes_prints()
    {
        using var lnst = new LnstProcess();

        string printed = lnst.Run("nodes", "--markdown").Succeeded().Output;

        Assert.Equal(printed.TrimEnd(), File.ReadAllText(Repository.File("docs/reference/nodes.md")).TrimEnd());
    }
}
