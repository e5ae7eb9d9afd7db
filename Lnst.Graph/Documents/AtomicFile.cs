namespace Lnst.Graph;

/// <summary>Writes a file so that its name only ever holds the old contents or all of the new.</summary>
internal static class AtomicFile
{
    /// <param name="path">The file.</param>
    /// <param name="contents">All of it.</param>
    /// <param name="durable">Whether to wait for the disk, so that the same holds after a power cut.</param>
    public static void Write(string path, ReadOnlySpan<byte> contents, bool durable = true)
    {
        // Through a link, which a rename would replace.
        if (new FileInfo(path).LinkTarget is not null)
            path = File.ResolveLinkTarget(path, returnFinalTarget: true)!.FullName;
        string partial = Leftovers.TemporaryIn(Path.GetDirectoryName(Path.GetFullPath(path))!);
        try
        {
            using (var file = new FileStream(partial, FileMode.CreateNew, FileAccess.Write, FileShare.None))
            {
                file.Write(contents);
                file.Flush(flushToDisk: durable);
            }

            File.Move(partial, path, overwrite: true);
        }
        catch when (File.Exists(partial))
        {
            File.Delete(partial);
            throw;
        }
    }
}
