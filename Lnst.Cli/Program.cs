using System.CommandLine;
using System.Text;
using Lnst.Cli.Bench;
using Lnst.Cli.Commands;
using Lnst.Cli.Farm;
using Lnst.Nodes;

namespace Lnst.Cli;

internal static class Program
{
    // On Windows, the editor's clipboard and dropped files need a single-threaded apartment.
    [STAThread]
    private static int Main(string[] args)
    {
        if (args is ["run" or "stylize" or "wedge" or "edit" or "farm", ..])
            Relaunch.WithOneArena();
        ProcessTuning.Apply();
        if (OperatingSystem.IsWindows())
            PrintUnicode();

        // The picture codecs list the system's fonts as they start, and there is an idle core now.
        if (args is ["run" or "stylize" or "wedge", ..])
            _ = Task.Run(() => SkiaSharp.SKData.Empty);

        try
        {
            // A path may begin with @, so there are no response files.
            ParseResult parsed =
                Root().Parse(args is [] ? ["--help"] : args, new() { ResponseFileTokenReplacer = null });
            UsageException.ThrowIfMisused(parsed);

            // Signals are Interruption's to handle.
            return parsed.Invoke(new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
        }
        catch (Exception failure)
        {
            return ExitStatus.Explain(failure, Console.Error);
        }
    }

    private static RootCommand Root() => new(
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

    /// <summary>
    /// Windows prints in a code page that lacks most letters. UTF-16 is the one encoding that reaches the console
    /// without changing its code page for the shell too. Files and pipes get UTF-8, as on the other platforms.
    /// </summary>
    private static void PrintUnicode()
    {
        Console.OutputEncoding = Encoding.Unicode;
        if (Console.IsOutputRedirected)
            Console.SetOut(new StreamWriter(Console.OpenStandardOutput()) { AutoFlush = true });
        if (Console.IsErrorRedirected)
            Console.SetError(new StreamWriter(Console.OpenStandardError()) { AutoFlush = true });
    }
}
