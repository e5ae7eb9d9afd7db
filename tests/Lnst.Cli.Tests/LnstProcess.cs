using System.Diagnostics;

namespace Lnst.Cli.Tests;

internal sealed record Outcome(int Status, string Output, string Error)
{
    public Outcome Succeeded()
    {
        Assert.True(Status == 0, $"Exit status {Status}: {Error}");
        return this;
    }

    /// <summary>The message of a run that blamed the user's input, as it should: with status 2 and no trace.</summary>
    public string Refusal()
    {
        Assert.True(Status == 2, $"Exit status {Status}: {Error}");
        Assert.StartsWith("lnst: ", Error);
        Assert.DoesNotContain("Exception", Error);
        return Error;
    }
}

/// <summary>Starts the real executable in a scratch working folder.</summary>
internal sealed class LnstProcess : IDisposable
{
    public static readonly string Executable =
        Repository.Built("Lnst.Cli", OperatingSystem.IsWindows() ? "lnst.exe" : "lnst");

    public ScratchFolder Folder { get; } = new();

    /// <summary>The disk cache, which no other test shares.</summary>
    public ScratchFolder Cache { get; } = new();

    /// <summary>Unless a test shortens the wait, no deadline of lnst's own passes on a slow machine.</summary>
    public Dictionary<string, string> Variables { get; } = new() { ["LNST_EXIT_WAIT"] = "3600" };

    public Outcome Run(params string[] arguments) => Watch(Executable, arguments, (_, _) => { });

    /// <summary>Runs lnst, and calls back with the process and each line that it prints.</summary>
    public Outcome Watch(string[] arguments, Action<Process, string> onLine) => Watch(Executable, arguments, onLine);

    /// <summary>Runs lnst on a pseudo-terminal, through util-linux's <c>script</c>.</summary>
    public Outcome RunOnTerminal(params string[] arguments)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux() && File.Exists("/usr/bin/script"), "There is no script command.");
        Variables["TERM"] = "xterm-256color";
        Variables["LNST"] = Executable;
        string command = $"stty cols 100 rows 30; \"$LNST\" {string.Join(' ', arguments)}";
        return Watch("/usr/bin/script", ["--quiet", "--return", "--command", command, "/dev/null"], (_, _) => { });
    }

    public void Dispose()
    {
        Folder.Dispose();
        Cache.Dispose();
    }

    public Outcome Watch(string program, string[] arguments, Action<Process, string> onLine)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = Folder.Path,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["LNST_CACHE"] = Cache.Path, ["LNST_CACHE_SIZE"] = null },
        };
        // No test reports to a collector that the developer's shell happens to name.
        foreach (string name in start.Environment.Keys.Where(name => name is ['O', 'T', 'E', 'L', '_', ..]).ToList())
            start.Environment.Remove(name);
        foreach ((string name, string value) in Variables)
            start.Environment[name] = value;

        using Process process = Process.Start(start)!;
        // Turns a hang into a failure.
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(10));
        using CancellationTokenRegistration kill =
            patience.Token.Register(() => process.Kill(entireProcessTree: true));
        Task<string> error = process.StandardError.ReadToEndAsync();
        var lines = new List<string>();
        while (process.StandardOutput.ReadLine() is { } line)
        {
            lines.Add(line);
            onLine(process, line);
        }

        process.WaitForExit();
        return new Outcome(process.ExitCode, string.Concat(lines.Select(line => $"{line}\n")), error.Result);
    }
}
