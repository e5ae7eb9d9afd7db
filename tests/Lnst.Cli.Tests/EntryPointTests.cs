namespace Lnst.Cli.Tests;

public class EntryPointTests
{
    [Fact]
    public void It_is_single_threaded_as_the_clipboard_of_Windows_needs() =>
        Assert.True(typeof(Program).Assembly.EntryPoint!.IsDefined(typeof(STAThreadAttribute), inherit: false));
}
