using System.Collections.Concurrent;
using System.Text.RegularExpressions;

namespace Lnst.Graph;

/// <summary>
/// A folder that keeps costly work from one run to the next, a file for each node and frame. Any number of runs may
/// share it without a lock: a file gets its name only when it is whole, and one name always means the same content.
/// </summary>
/// <param name="folder">Created when something is first stored. Other files in it are left alone.</param>
/// <param name="capacity">
/// The most bytes to keep. The cache also takes no more than half of the room that its disk would have without it.
/// </param>
public sealed partial class DiskCache(string folder, long capacity)
{
    /// <summary>The capacity of a cache from which nothing is ever dropped.</summary>
    public const long Unlimited = long.MaxValue;

    private const string Extension = ".msgpack";
    private const long Cluster = 4096;

    private readonly Lock gate = new();
    private readonly ConcurrentDictionary<string, int> pins = [];

    // What may be written before the folder is measured again. Other runs' writes are seen only then.
    private long allowance;

    /// <summary>The folder's absolute path.</summary>
    public string Folder { get; } = Path.GetFullPath(folder);

    /// <summary>The most bytes to keep.</summary>
    public long Capacity { get; } = capacity;

    /// <summary>Formats for the states of sequential nodes that do not store their results.</summary>
    public IReadOnlyList<StateFormat> States { get; init; } = [];

    /// <summary>The number of entries, and the bytes that they take on disk.</summary>
    public (int Entries, long Bytes) Measure()
    {
        FileInfo[] entries = Entries();
        return (entries.Length, entries.Sum(Size));
    }

    /// <summary>Removes every entry. A run that is under way computes again what it loses.</summary>
    public void Clear()
    {
        foreach (FileInfo entry in Entries())
            entry.Delete();
        Leftovers.Remove(Folder, DateTime.UtcNow.AddSeconds(-1));
    }

    internal bool Holds(string key) => File.Exists(PathOf(key));

    /// <summary>Null if the entry is absent or damaged. A damaged one is removed.</summary>
    internal EntryReader? Open(string key)
    {
        if (!Holds(key))
            return null;
        string path = PathOf(key);
        FileStream? file = null;
        EntryReader? entry = null;
        bool read = Leftovers.Attempt(() =>
        {
            file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            entry = EntryFile.Read(file, key);
        });
        if (entry is null)
            file?.Dispose();
        if (entry is not null)
            Leftovers.Attempt(() => File.SetLastWriteTimeUtc(path, DateTime.UtcNow));
        else if (read)
            Leftovers.Attempt(() => File.Delete(path));
        return entry;
    }

    /// <summary>Nothing is flushed to the disk: what a power cut spoils, the checksum finds.</summary>
    internal void Store(string key, EntryWriter entry)
    {
        using var file = PendingFile.CreatingFolder(PathOf(key));
        EntryFile.Write(file.Stream, key, entry);
        long length = file.Stream.Length;
        file.Commit();
        lock (gate)
        {
            if (Capacity != Unlimited && (allowance -= Size(length)) < 0)
                Trim();
        }
    }

    /// <summary>Keeps this process from dropping an entry that it will read, or lets it do so again.</summary>
    internal void Pin(string key, bool pinned) =>
        pins.AddOrUpdate(key, pinned ? 1 : 0, (_, count) => count + (pinned ? 1 : -1));

    /// <summary>Brings the folder within its capacity, dropping the entries used longest ago.</summary>
    internal void Trim()
    {
        if (Capacity == Unlimited)
            return;
        lock (gate)
        {
            FileInfo[] entries = [.. Entries().OrderBy(entry => entry.LastWriteTimeUtc)];
            long bytes = entries.Sum(Size);
            long most = Math.Min(Capacity, (bytes + FreeSpace()) / 2);
            long goal = bytes > most ? most - most / 10 : most;

            // The small entries say which frames are written, so a long run could not resume without its oldest.
            long small = entries.Where(IsSmall).Sum(Size);
            foreach (FileInfo entry in entries.TakeWhile(_ => bytes > goal))
            {
                bool pinned = pins.GetValueOrDefault(Path.GetFileNameWithoutExtension(entry.Name)) > 0;
                var (size, isSmall) = (Size(entry), IsSmall(entry));
                if (pinned || (isSmall && small <= most / 4) || !Leftovers.Attempt(entry.Delete))
                    continue;
                bytes -= size;
                small -= isSmall ? size : 0;
            }

            allowance = Math.Min(most - bytes, most / 10);
        }
    }

    private static bool IsSmall(FileInfo entry) => Size(entry) <= Cluster;

    private static long Size(FileInfo entry) => Size(entry.Length);

    private static long Size(long length) => (length + Cluster - 1) / Cluster * Cluster;

    [GeneratedRegex(@"^[0-9a-f]{64}\.msgpack\z")]
    private static partial Regex EntryName();

    private string PathOf(string key) => Path.Combine(Folder, key + Extension);

    // Exists takes a snapshot of the size and time, which then stay readable if another run removes the file.
    private FileInfo[] Entries() => Directory.Exists(Folder)
        ? [.. Directory.GetFiles(Folder).Select(path => new FileInfo(path))
            .Where(file => EntryName().IsMatch(file.Name) && file.Exists)]
        : [];

    private long FreeSpace()
    {
        try
        {
            return new DriveInfo(Folder).AvailableFreeSpace;
        }
        catch (Exception failure) when (failure is ArgumentException or IOException)
        {
            // A network share on Windows is no drive.
            return long.MaxValue / 2;
        }
    }
}
