using System.Text.RegularExpressions;

namespace Lnst;

/// <summary>
/// A file that is written under a hidden name. It takes its own name when committed, and is deleted if it never is, so
/// that name only ever holds the old contents or all of the new.
/// </summary>
/// <remarks>Lnst.Graph and Lnst.Formats both compile this file, as neither may refer to the other.</remarks>
internal sealed partial class PendingFile : IDisposable
{
    private readonly string path;
    private readonly string temporary;
    private readonly FileStream stream;

    /// <param name="path">The file, in a folder that exists.</param>
    public PendingFile(string path)
    {
        this.path = Path.GetFullPath(path);
        temporary = Path.Combine(Path.GetDirectoryName(this.path)!, $".{Guid.NewGuid():N}.tmp");
        stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, 1 << 16);
    }

    /// <summary>Takes the contents. It can seek, and it keeps the file locked.</summary>
    public Stream Stream => stream;

    /// <summary>Starts a file in a folder that may not exist yet.</summary>
    public static PendingFile CreatingFolder(string path)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        return new PendingFile(path);
    }

    /// <summary>Replaces a file's contents. If the path is a link, the link stays and its target is replaced.</summary>
    public static void Replace(string path, ReadOnlySpan<byte> contents, bool durable = true)
    {
        if (new FileInfo(path).LinkTarget is not null)
            path = File.ResolveLinkTarget(path, returnFinalTarget: true)!.FullName;
        using var file = new PendingFile(path);
        file.Stream.Write(contents);
        file.Commit(durable);
    }

    /// <summary>Whether a file has the hidden name of one that was never committed.</summary>
    public static bool IsTemporary(string path) => TemporaryName().IsMatch(Path.GetFileName(path));

    /// <param name="durable">Whether to wait for the disk, so that the file is also whole after a power cut.</param>
    public void Commit(bool durable = false)
    {
        if (durable)
            stream.Flush(flushToDisk: true);
        stream.Dispose();
        Rename.Patiently(temporary, path, blamed: path);
    }

    public void Dispose()
    {
        try
        {
            stream.Dispose();
        }
        finally
        {
            // Closing flushes, which throws again when the disk is full.
            File.Delete(temporary);
        }
    }

    [GeneratedRegex(@"^\.[0-9a-f]{32}\.tmp\z")]
    private static partial Regex TemporaryName();
}
