using System.Text.Encodings.Web;
using System.Text.Json;
using Lnst.Formats;

namespace Lnst.Cli.Farm;

/// <summary>Reads and writes the JSON files of a job's folder. Each has a format version.</summary>
internal static class JobFile
{
    /// <summary>The format version that is written, and the newest that is read.</summary>
    public const int Version = 1;

    private static readonly JsonSerializerOptions Style = new(JsonSerializerOptions.Web)
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        RespectNullableAnnotations = true,
    };

    public static string Text<T>(T content) => JsonSerializer.Serialize(content, Style) + "\n";

    public static void Write(string path, string text) =>
        AtomicFile.Write(path, file => file.Write(System.Text.Encoding.UTF8.GetBytes(text)));

    public static T Read<T>(string path)
    {
        try
        {
            JsonElement root = JsonElement.Parse(File.ReadAllText(path));
            int version = root.GetProperty("version").GetInt32();
            return version <= Version ? root.Deserialize<T>(Style)! : throw new UsageException(
                $"{path} has format version {version}, and this Lnst reads up to {Version}. Update Lnst.");
        }
        catch (Exception failure)
            when (failure is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw Damaged(path);
        }
    }

    public static UsageException Damaged(string path) =>
        new($"{path} is damaged. Remove it, and submit the job again.");
}
