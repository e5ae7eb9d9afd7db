using System.CommandLine;
using Lnst.Nodes;

namespace Lnst.Cli.Running;

/// <summary><c>--memory</c> and <c>--ignore-limits</c>: what a run may take, and whether it is held to that.</summary>
internal static class LimitOptions
{
    public static Option<long?> Memory { get; } = new("--memory")
    {
        Description = "The most memory that the run may use, as in 800M or 16G. [default: all that there is]",
        HelpName = "SIZE",
        CustomParser = result =>
        {
            long? bytes = ByteSize.Parse(result.Tokens[0].Value);
            if (bytes is not > 0)
                result.AddError($"--memory is '{result.Tokens[0].Value}'. {ByteSize.Advice}");
            return bytes;
        },
    };

    public static Option<bool> Ignore { get; } = new("--ignore-limits")
    {
        Description = "Starts even a run that cannot fit by the estimate, and does not stop it when memory runs out.",
    };

    /// <summary>Adds the check before the run, and the guard during it.</summary>
    public static RunOptions WithLimits(this RunOptions options, ParseResult parsed, Compute compute)
    {
        double limit = parsed.GetValue(Memory) ?? double.PositiveInfinity;
        bool holds = !parsed.GetValue(Ignore);
        return options with
        {
            Admit = Admission.For(compute, refuse: holds, limit),
            Memory = ProcessMemory.Guard() with
            {
                Watches = holds,
                Limit = limit,
                LastResort = new AbruptExit().Because,
            },
        };
    }
}
