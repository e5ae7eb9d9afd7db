using System.Text.Json;

namespace Lnst.Graph;

/// <summary>The files that one run has in an output folder, and what it makes them from.</summary>
/// <param name="Sources">For each source, the first file that it reads, or its type if it reads none.</param>
/// <param name="Settings">A hash of all that the results depend on but the frames. Empty if it is not known.</param>
/// <param name="Frames">The run's frames.</param>
/// <param name="Files">Relative to the folder, with forward slashes. They need not exist.</param>
internal sealed record ResultSet(
    IReadOnlyList<string> Sources, string Settings, string Frames, IReadOnlyList<string> Files)
{
    public const string JsonKey = "results";

    public static JsonSerializerOptions Style { get; } = new(JsonSerializerOptions.Web)
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public static ResultSet Of(IReadOnlyList<Stage> stages, RunOptions options, int[] frames, IEnumerable<string> files)
    {
        var hashes = new Dictionary<Stage, string>();
        foreach (Stage stage in stages)
        {
            hashes[stage] = KeyHash.Of(
            [
                .. ResultKey.OwnParts(stage, options),
                ("supplied", options.Handover?.Supplied.ContainsKey(stage.Plan.Id) ?? false),
                .. stage.Plan.Inputs.Keys.Zip(stage.Feeds, (input, feed) => ($"input {input.Name}", hashes[feed])),
            ]);
        }

        IEnumerable<string> sources = stages.Where(stage => stage.Plan.Type.Kind == NodeKind.Source)
            .Select(stage => stage.Context.DeclaredInputs.FirstOrDefault() ?? stage.Plan.Type.Name);
        string settings = KeyHash.Of(hashes.Values.Select(hash => (hash, (object)"")));
        return new ResultSet([.. sources], settings, FrameSelection.Of(frames).ToString(), [.. files]);
    }

    /// <summary>The sets that a record lists, its own run's first. None if it is missing or damaged.</summary>
    public static ResultSet[] ReadFrom(string recordPath)
    {
        try
        {
            JsonElement root = GraphText.Read(File.ReadAllBytes(recordPath), recordPath);
            return root.TryGetProperty(JsonKey, out JsonElement listed)
                ? [.. (listed.Deserialize<ResultSet?[]>(Style) ?? []).OfType<ResultSet>()]
                : [Inferred(root)];
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or GraphException
            or JsonException or KeyNotFoundException or InvalidOperationException)
        {
            return [];
        }
    }

    /// <summary>Whether that run read this one's input too.</summary>
    public bool SharesInputWith(ResultSet earlier) => !Sources.Except(earlier.Sources).Any();

    /// <summary>A record without the list does not say which files and nodes were sources, so all count.</summary>
    private static ResultSet Inferred(JsonElement root)
    {
        JsonElement[] nodes = [.. root.GetProperty("nodes").EnumerateObject().Select(node => node.Value)];
        IEnumerable<JsonElement> sources = root.GetProperty("inputs").EnumerateArray()
            .Select(input => input.GetProperty("path")).Concat(nodes.Select(node => node.GetProperty("type")));
        IEnumerable<JsonElement> files = nodes.SelectMany(node => node.GetProperty("outputs").EnumerateArray());
        return new ResultSet(
            [.. sources.Select(name => $"{name}")],
            "",
            $"{root.GetProperty("frames")}",
            [.. files.Select(name => $"{name}")]);
    }
}
