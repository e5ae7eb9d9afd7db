namespace Lnst.Graph;

/// <summary>What stands for an input's content in keys and records. For a link, that of the file it leads to.</summary>
/// <param name="Bytes">The size.</param>
/// <param name="Modified">The time of the last write, in UTC.</param>
public sealed record FileStamp(long Bytes, DateTime Modified)
{
    /// <summary>Null if there is no such file.</summary>
    public static FileStamp? Of(string path)
    {
        var named = new FileInfo(path);
        FileSystemInfo? real = named.LinkTarget is null ? named : named.ResolveLinkTarget(returnFinalTarget: true);
        return real is FileInfo { Exists: true } file ? new FileStamp(file.Length, file.LastWriteTimeUtc) : null;
    }
}
