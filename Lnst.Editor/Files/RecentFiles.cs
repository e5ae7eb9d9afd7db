using System.Text;
using Lnst.Editor.Editing;
using Lnst.Formats;

namespace Lnst.Editor.Files;

/// <summary>A graph that can be opened from a list.</summary>
internal sealed record GraphChoice(string Name, string Detail, string Path);

/// <summary>The graphs opened or saved last, in a file that all windows share.</summary>
internal sealed class RecentFiles(string stateFolder)
{
    private const int Most = 8;

    private readonly string file = Path.Combine(stateFolder, "recent.txt");

    public IReadOnlyList<GraphChoice> Choices =>
        [.. Read().Select(path => new GraphChoice(Path.GetFileName(path), Path.GetDirectoryName(path) ?? "", path))];

    public void Add(string path)
    {
        byte[] lines = Encoding.UTF8.GetBytes(string.Join('\n', Read().Prepend(path).Distinct().Take(Most)));
        try
        {
            AtomicFile.Write(file, stream => stream.Write(lines));
        }
        catch (Exception failure) when (FilePaths.IsFileError(failure))
        {
            // A read-only home folder costs the list, and must not fail the opening or the save.
        }
    }

    private string[] Read()
    {
        try
        {
            return [.. File.ReadLines(file).Where(File.Exists).Take(Most)];
        }
        catch (Exception failure) when (FilePaths.IsFileError(failure))
        {
            return [];
        }
    }
}
