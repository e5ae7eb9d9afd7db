using System.Globalization;

namespace Lnst.Cli.Running;

/// <summary>How long the process waits, as it ends, for what may never finish.</summary>
internal static class ExitWait
{
    private const string Variable = "LNST_EXIT_WAIT";
    private const int MostSeconds = 3600;

    /// <summary>The wait that the environment asks for, or else the usual one.</summary>
    /// <exception cref="UsageException">The variable is no such number.</exception>
    public static TimeSpan Or(double usualSeconds)
    {
        string? text = Environment.GetEnvironmentVariable(Variable);
        if (string.IsNullOrWhiteSpace(text))
            return TimeSpan.FromSeconds(usualSeconds);
        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double seconds)
            && seconds is >= 0 and <= MostSeconds
                ? TimeSpan.FromSeconds(seconds)
                : throw new UsageException($"{Variable} is '{text}'. Write seconds, from 0 to {MostSeconds}.");
    }
}
