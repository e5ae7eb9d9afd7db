using System.Text.Json;

namespace Lnst.Graph;

/// <summary>
/// The options of a run that a graph holds, for a host to use where the user gives no other. Each is null where the
/// graph has none, or a wrong one, which compiling reports.
/// </summary>
public sealed class SavedOptions
{
    /// <summary>Their key in a graph file.</summary>
    public const string Key = "runOptions";

    private static readonly string[] Names = ["frames", "quality", "out", "seed"];
    private static readonly string[] Qualities = ["draft", "default", "final"];

    private readonly List<string> errors = [];

    internal SavedOptions(JsonElement root, string folder)
    {
        if (!root.TryGetProperty(Key, out JsonElement options) || options.ValueKind == JsonValueKind.Null)
            return;
        if (options.ValueKind != JsonValueKind.Object)
        {
            errors.Add($"\"{Key}\" must be an object, as in {{ \"frames\": \"1-100\" }}.");
            return;
        }

        foreach (JsonProperty option in options.EnumerateObject().Where(o => o.Value.ValueKind != JsonValueKind.Null))
        {
            try
            {
                Read(option.Name, option.Value, folder);
            }
            catch (FormatException failure)
            {
                errors.Add($"\"{Key}\": {failure.Message}");
            }
        }
    }

    /// <summary>The frames to run.</summary>
    public FrameSelection? Frames { get; private set; }

    /// <summary>The quality: draft, default or final.</summary>
    public string? Quality { get; private set; }

    /// <summary>The absolute path of the output folder.</summary>
    public string? OutputFolder { get; private set; }

    /// <summary>The random seed.</summary>
    public int? Seed { get; private set; }

    /// <summary>What is wrong with the options, a sentence or two each.</summary>
    public IReadOnlyList<string> Errors => errors;

    private void Read(string name, JsonElement value, string folder)
    {
        string text = value.ToString();
        FormatException Refusal(string accepted) => new($"'{name}' must be {accepted}, not {value.GetRawText()}.");
        switch (name)
        {
            case "frames":
                Frames = FrameSelection.Parse(text);
                break;
            case "quality":
                Quality = Qualities.Contains(text) ? text : throw Refusal("draft, default or final");
                break;
            case "out":
                OutputFolder = value.ValueKind == JsonValueKind.String && !string.IsNullOrWhiteSpace(text)
                    ? GraphPaths.Resolve(name, GraphPaths.Portable(text), folder)
                    : throw Refusal("a folder's path");
                break;
            case "seed":
                Seed = value.ValueKind == JsonValueKind.Number && value.TryGetInt32(out int seed) && seed >= 0
                    ? seed
                    : throw Refusal($"a whole number from 0 to {int.MaxValue}");
                break;
            default:
                throw new FormatException($"there is no option '{name}'. {Suggestion.For(name, Names)}");
        }
    }
}
