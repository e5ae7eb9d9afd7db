namespace Lnst;

/// <summary>
/// Windows neither renames nor replaces a file that a program has open. A virus scanner, a thumbnail or a viewport
/// holds one only for a moment.
/// </summary>
internal static class Rename
{
    private const int Attempts = 40;
    private const int PauseMilliseconds = 100;
    private const int SharingViolation = unchecked((int)0x80070020);

    /// <summary>Renames a file over any that has the name. If that fails, both are as they were.</summary>
    /// <param name="from">The old name.</param>
    /// <param name="to">The new name.</param>
    /// <param name="blamed">Whichever of the two another program may have open.</param>
    public static void Patiently(string from, string to, string blamed)
    {
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                File.Move(from, to, overwrite: true);
                return;
            }
            catch (Exception failure) when (OperatingSystem.IsWindows() && File.Exists(blamed)
                && failure is UnauthorizedAccessException or IOException { HResult: SharingViolation })
            {
                if (attempt == Attempts)
                {
                    throw new IOException(
                        $"{blamed} is open in another program, or is read-only, so it was left as it is. Close it "
                            + "there, and try again.",
                        failure);
                }

                Thread.Sleep(PauseMilliseconds);
            }
        }
    }
}
