using System.Buffers.Binary;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Lnst.Formats;

/// <summary>The JSON of a .gltf or .glb file, and where in a .glb the binary chunk lies.</summary>
internal sealed record GltfContainer(JsonObject Json, (long Start, long Length)? Binary)
{
    private const int FileHeader = 12;
    private const int ChunkHeader = 8;

    public static GltfContainer Read(string path)
    {
        using FileStream file = FileContent.OpenFile(path);
        byte[] head = new byte[64];
        head = head[..file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
        if (head.AsSpan().StartsWith("glTF"u8))
            return ReadBinary(file);

        string text = Encoding.UTF8.GetString(head).TrimStart('\uFEFF').TrimStart();
        return head.Length == 0 ? throw new InvalidDataException("the file is empty. Write or copy it again.")
            : text.Length > 0 && text[0] != '{' ? throw NotGltf()
            : new GltfContainer(Parse(Bytes(file, 0, file.Length)), null);
    }

    /// <summary>Part of a file. Nothing is allocated for a part that the file is too short to hold.</summary>
    public static byte[] Bytes(FileStream file, long start, long length)
    {
        byte[] bytes = new byte[Limits.CheckCount(length, 1, file.Length - start, "bytes")];
        file.Position = start;
        file.ReadExactly(bytes);
        return bytes;
    }

    private static GltfContainer ReadBinary(FileStream file)
    {
        long Number(long at) => BinaryPrimitives.ReadUInt32LittleEndian(Bytes(file, at, sizeof(uint)));
        if (file.Length < FileHeader + ChunkHeader || file.Length < Number(8))
            throw new EndOfStreamException();
        if (Number(4) != 2)
            throw NotGltf();

        long jsonLength = Number(FileHeader), next = FileHeader + ChunkHeader + jsonLength;
        JsonObject json = Parse(Bytes(file, FileHeader + ChunkHeader, jsonLength));
        bool hasBinary = next + ChunkHeader <= file.Length && Bytes(file, next + 4, 4) is [0x42, 0x49, 0x4e, 0];
        return new GltfContainer(json, hasBinary ? (next + ChunkHeader, Number(next)) : null);
    }

    private static JsonObject Parse(ReadOnlySpan<byte> text)
    {
        try
        {
            text = text.StartsWith(Encoding.UTF8.Preamble) ? text[3..] : text;
            return JsonNode.Parse(text.TrimEnd((byte)0)) is JsonObject json
                && json["asset"]?["version"]?.ToString() is ['2', ..]
                ? json
                : throw NotGltf();
        }
        catch (JsonException error)
        {
            throw new InvalidDataException(
                $"its JSON fails in line {error.LineNumber + 1}, so it is truncated or damaged. Export it again.");
        }
    }

    private static InvalidDataException NotGltf() =>
        new("it is not a glTF 2 file. Export the scene as .gltf or .glb.");
}
