namespace Lnst.Formats;

/// <summary>A file that takes its name when committed, and is deleted if it never is.</summary>
internal sealed class PendingFile : IDisposable
{
    private readonly string path;
    private readonly string temporary;

    public PendingFile(string path)
    {
        this.path = Path.GetFullPath(path);
        string folder = Directory.CreateDirectory(Path.GetDirectoryName(this.path)!).FullName;
        temporary = Path.Combine(folder, $".{Guid.NewGuid():N}.tmp");
        Stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, 1 << 16);
    }

    public Stream Stream { get; }

    public void Commit()
    {
        Stream.Dispose();
        File.Move(temporary, path, overwrite: true);
    }

    public void Dispose()
    {
        try
        {
            Stream.Dispose();
        }
        finally
        {
            // Closing flushes, which throws again when the disk is full.
            File.Delete(temporary);
        }
    }
}
