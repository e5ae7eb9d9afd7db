using System.CommandLine;
using Lnst.Cli;
using Lnst.Cli.Bench;
using Lnst.Cli.Commands;
using Lnst.Cli.Farm;

if (args is ["run" or "stylize" or "wedge" or "edit" or "farm", ..])
    Relaunch.WithOneArena();

// The picture codecs list the system's fonts as they start, and there is an idle core now.
if (args is ["run" or "stylize" or "wedge", ..])
    _ = Task.Run(() => SkiaSharp.SKData.Empty);

var root = new RootCommand(
    """
    Lnst restyles fluid simulations after a picture, by Lagrangian neural style transfer.

    Try it on a built-in plume:  lnst run smoke
    Then on your own cache:      lnst stylize CACHE --style PICTURE
    """)
{
    StylizeCommand.Create(),
    RunCommand.Create(),
    WedgeCommand.Create(),
    EditCommand.Create(),
    ValidateCommand.Create(),
    NodesCommand.Create(),
    InfoCommand.Create(),
    FarmCommand.Create(),
    CacheCommand.Create(),
    ChannelsCommand.Create(),
    DoctorCommand.Create(),
    BenchCommand.Create(),
};

try
{
    // A path may begin with @, so there are no response files.
    ParseResult parsed = root.Parse(args is [] ? ["--help"] : args, new() { ResponseFileTokenReplacer = null });
    UsageException.ThrowIfMisused(parsed);

    // Signals are Interruption's to handle.
    return parsed.Invoke(new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
}
catch (Exception failure)
{
    return ExitStatus.Explain(failure, Console.Error);
}
