namespace Lnst.Formats;

/// <summary>Writes files so that nobody ever sees half of one.</summary>
public static class AtomicFile
{
    /// <summary>Writes to a hidden neighbour, then renames it. Creates the folder. The stream can seek.</summary>
    public static void Write(string path, Action<Stream> write)
    {
        using var file = PendingFile.CreatingFolder(path);
        write(file.Stream);
        file.Commit();
    }
}
