using System.Text.Json;
using Avalonia.Threading;
using Lnst.Editor.Dialogs;
using Lnst.Editor.Editing;
using Lnst.Formats;

namespace Lnst.Editor.Files;

/// <summary>Unsaved work as it is kept for recovery.</summary>
internal sealed record AutosavedWork(string Name, string Folder, string? FileName, string Text, DateTime Time);

/// <summary>
/// Keeps a copy of unsaved work, at most two seconds old. A window holds a lock beside its copy, which the system
/// releases if the process dies: so a copy whose lock is free is one to recover.
/// </summary>
internal sealed class Autosave : IDisposable
{
    private static readonly JsonSerializerOptions Strict =
        new() { RespectNullableAnnotations = true, RespectRequiredConstructorParameters = true };

    private readonly DispatcherTimer timer = new() { Interval = TimeSpan.FromSeconds(2) };
    private readonly GraphSession session;
    private readonly StatusLine status;
    private readonly string folder;
    private readonly string file;
    private FileStream? claim;

    public Autosave(GraphSession session, StatusLine status, string stateFolder)
    {
        (this.session, this.status) = (session, status);
        folder = Path.Combine(stateFolder, "recovery");
        file = Path.Combine(folder, $"{Guid.NewGuid():N}.json");
        timer.Tick += (_, _) => Flush();
        session.Changed += () =>
        {
            if (session.IsDirty)
                timer.Start();
            else
                Flush();
        };
    }

    /// <summary>The copies that crashed windows left, newest first.</summary>
    public List<(string File, AutosavedWork Work)> Orphans()
    {
        var found = new List<(string File, AutosavedWork Work)>();
        foreach (string other in Directory.Exists(folder) ? Directory.GetFiles(folder, "*.json") : [])
        {
            try
            {
                using FileStream free = Lock(other);
                if (JsonSerializer.Deserialize<AutosavedWork>(File.ReadAllBytes(other), Strict) is { } work)
                    found.Add((other, work));
            }
            catch (Exception failure) when (failure is JsonException || FilePaths.IsFileError(failure))
            {
                // Its window is still open, or it is not one of these copies.
            }
        }

        return [.. found.OrderByDescending(orphan => orphan.Work.Time)];
    }

    /// <summary>Brings the copy up to date now, and says whether that worked.</summary>
    public bool Flush()
    {
        timer.Stop();
        try
        {
            if (session.IsDirty)
                Write(session.Root);
            else
                Discard();
            return true;
        }
        catch (Exception failure) when (FilePaths.IsFileError(failure))
        {
            status.ShowError($"Autosave failed, so save often. {failure.Message}");
            return false;
        }
    }

    public void Discard()
    {
        timer.Stop();
        if (File.Exists(file))
            File.Delete(file);
    }

    /// <summary>Releases the lock. A copy that has not been discarded stays, to be recovered.</summary>
    public void Dispose()
    {
        timer.Stop();
        claim?.Dispose();
    }

    private static FileStream Lock(string copy) =>
        new($"{copy}.lock", FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 1, FileOptions.DeleteOnClose);

    private void Write(GraphDocument graph)
    {
        Directory.CreateDirectory(folder);
        claim ??= Lock(file);
        var work =
            new AutosavedWork(
                session.Name, graph.Folder, Path.GetFileName(graph.FilePath), graph.ToText(), DateTime.Now);
        AtomicFile.Write(file, stream => JsonSerializer.Serialize(stream, work));
    }
}
