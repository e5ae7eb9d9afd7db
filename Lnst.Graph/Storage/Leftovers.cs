namespace Lnst.Graph;

/// <summary>Removes the temporary files that killed runs left. One that is being written is locked.</summary>
internal static class Leftovers
{
    /// <param name="folder">Its own files are looked at, and not its folders'.</param>
    /// <param name="before">A newer file stays, since its writer may be between closing and renaming it.</param>
    public static void Remove(string folder, DateTime before)
    {
        Attempt(() =>
        {
            foreach (string path in Directory.GetFiles(folder).Where(PendingFile.IsTemporary))
            {
                if (File.GetLastWriteTimeUtc(path) < before)
                    Attempt(() => Claim(path).Dispose());
            }
        });
    }

    /// <summary>Does some tidying that another run may have done first, or that this user may not do.</summary>
    public static bool Attempt(Action tidy)
    {
        try
        {
            tidy();
            return true;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    private static FileStream Claim(string path) =>
        new(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, 0, FileOptions.DeleteOnClose);
}
