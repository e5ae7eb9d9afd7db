using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Lnst.Formats;

/// <summary>
/// Finds a glTF file's buffers, and reads parts of them. It alone turns a URI into a path, and only a relative one.
/// </summary>
internal sealed partial class GltfBuffers
{
    private readonly string path;
    private readonly List<Source> sources = [];
    private readonly List<string> files = [];

    /// <summary>Checks that every buffer is there and whole, without reading it.</summary>
    public GltfBuffers(string path, GltfContainer container)
    {
        this.path = path;
        foreach (JsonNode buffer in container.Json.Items("buffers"))
        {
            long length = (long)buffer.Needed("byteLength");
            sources.Add((string?)buffer["uri"] switch
            {
                null when sources.Count == 0 && container.Binary is { } chunk =>
                    new Source(path, chunk.Start, Math.Min(length, chunk.Length)),
                null => new Source(path, 0, 0),
                { } uri when uri.StartsWith("data:", StringComparison.OrdinalIgnoreCase) => Embedded(uri, length),
                { } uri => External(uri, length),
            });
        }
    }

    /// <summary>The absolute paths of the buffers that are files of their own.</summary>
    public IReadOnlyList<string> Files => files;

    public byte[] Read(JsonNode view)
    {
        if (view["extensions"]?.Only("EXT_meshopt_compression", "KHR_meshopt_compression") is { Count: > 0 })
            throw new InvalidDataException("its animation is compressed with meshopt. Export it without compression.");
        Source source = sources.At(view.Needed("buffer"), "buffer");
        long start = (long?)view["byteOffset"] ?? 0, length = (long)view.Needed("byteLength");
        if (start < 0 || length < 0 || length > source.Length - start)
            throw new InvalidDataException("it is damaged: its animation lies outside its buffer. Export it again.");
        if (source.Content is { } content)
            return content.AsSpan((int)start, (int)length).ToArray();
        using FileStream file = FileContent.OpenFile(source.Path);
        return GltfContainer.Bytes(file, source.Start + start, length);
    }

    private Source Embedded(string uri, long length) =>
        Convert.FromBase64String(uri[(uri.IndexOf(',') + 1)..]) is var content && content.Length >= length
            ? new Source(path, 0, length, content)
            : throw new InvalidDataException("a buffer in it is truncated. Export it again.");

    private Source External(string uri, long length)
    {
        string name = Uri.UnescapeDataString(uri);
        if (NotRelative().IsMatch(name))
        {
            throw new InvalidDataException(
                $"its buffer '{uri}' is not a relative path, and Lnst reads no other, so as never to use the network. "
                + "Put the buffer beside the file and name it so, or export a .glb.");
        }

        string full = Path.GetFullPath(name, Path.GetDirectoryName(Path.GetFullPath(path))!);
        if (!File.Exists(full))
        {
            throw new InvalidDataException(
                $"its buffer '{name}' is missing: there is no {full}. Copy it with the scene, or export a .glb.");
        }

        using FileStream file = InvalidFileException.Guard(full, () => FileContent.OpenFile(full));
        if (file.Length < length)
        {
            throw new InvalidDataException(
                $"its buffer '{name}' has {file.Length} of {length} bytes, so it is truncated. Export it again.");
        }

        files.Add(full);
        return new Source(full, 0, length);
    }

    /// <summary>A scheme or a drive letter; or a leading slash of either kind, which covers UNC paths.</summary>
    [GeneratedRegex(@"^\s*([A-Za-z][A-Za-z0-9+.-]*:|[/\\])")]
    private static partial Regex NotRelative();

    private sealed record Source(string Path, long Start, long Length, byte[]? Content = null);
}
