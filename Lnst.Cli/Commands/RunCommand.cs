using System.CommandLine;

namespace Lnst.Cli.Commands;

internal static class RunCommand
{
    public static Command Create()
    {
        var command = new Command("run", "Runs a graph, as in: lnst run smoke --set style=waves.png --frames 1-24")
        {
            GraphArguments.Graph,
        };
        RunArguments.AddTo(command);
        command.SetAction(parsed => RunArguments.Run(GraphArguments.Compile(parsed), parsed));
        return command;
    }
}
