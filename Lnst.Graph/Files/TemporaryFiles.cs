namespace Lnst.Graph;

/// <summary>Removes the temporary files that killed runs left. One that is being written is locked.</summary>
internal static class TemporaryFiles
{
    /// <param name="folder">Its own files are looked at, and not its folders'.</param>
    /// <param name="before">A newer file stays, since its writer may be between closing and renaming it.</param>
    public static void RemoveAbandoned(string folder, DateTime before)
    {
        BestEffort.Try(() =>
        {
            foreach (string path in Directory.GetFiles(folder).Where(PendingFile.IsTemporary))
            {
                if (File.GetLastWriteTimeUtc(path) < before)
                    BestEffort.Try(() => Claim(path).Dispose());
            }
        });
    }

    private static FileStream Claim(string path) =>
        new(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, 0, FileOptions.DeleteOnClose);
}
