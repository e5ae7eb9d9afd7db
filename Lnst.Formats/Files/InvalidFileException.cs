using System.Text.Json;
using System.Xml;
using MessagePack;

namespace Lnst.Formats;

/// <summary>A file that is missing, damaged or of the wrong kind. The only error that bad input causes.</summary>
/// <param name="path">The file, folder or pattern at fault.</param>
/// <param name="cause">What is wrong with it, and where possible the remedy.</param>
public sealed class InvalidFileException(string path, string cause) : Exception($"{path}: {cause}")
{
    internal const string Truncated = "the file ends too early, so it is truncated or damaged. Write or copy it again.";

    /// <summary>The file, folder or pattern at fault.</summary>
    public string Path { get; } = path;

    /// <summary>The message without the path.</summary>
    public string Cause { get; } = cause;

    /// <summary>Runs a parser, which knows no path and throws <see cref="InvalidDataException"/>.</summary>
    internal static T Guard<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (Explain(error) is { } cause)
        {
            throw new InvalidFileException(path, cause);
        }
    }

    private static string? Explain(Exception error) => error switch
    {
        FileNotFoundException or DirectoryNotFoundException => "there is no such file or folder.",
        UnauthorizedAccessException => "there is no permission to read it.",
        EndOfStreamException => Truncated,
        OverflowException => "it is damaged: a size or a number in it is out of range.",
        InvalidDataException when error.Source == typeof(InvalidFileException).Assembly.GetName().Name => error.Message,
        InvalidDataException => "its compressed data is truncated or damaged. Write or copy it again.",
        XmlException or JsonException or MessagePackSerializationException => $"it is damaged: {error.Message}",
        IOException => $"it cannot be read: {error.Message}",
        _ => null,
    };
}
