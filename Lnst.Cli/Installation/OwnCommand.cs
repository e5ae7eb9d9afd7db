namespace Lnst.Cli.Installation;

/// <summary>The command that starts <c>lnst</c> again, for a benchmark or a farm's step.</summary>
internal static class OwnCommand
{
    /// <summary>What starts this very program, whether it runs as an executable or through dotnet.</summary>
    public static IReadOnlyList<string> Words { get; } =
        Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
            ? [Environment.ProcessPath!, Environment.GetCommandLineArgs()[0]]
            : [Environment.ProcessPath!];
}
