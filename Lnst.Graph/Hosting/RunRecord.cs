using System.Text.Json;
using System.Text.Json.Nodes;

namespace Lnst.Graph;

/// <summary>A <c>run.json</c>: what was asked for, what was read, and what came of it. Enough to run again.</summary>
public sealed class RunRecord
{
    /// <summary>The format version that is written, and the newest that is read.</summary>
    public const int FormatVersion = 1;

    private const int MostFilesNamed = 3;

    private readonly GraphDocument graph;
    private readonly Dictionary<string, JsonElement> parameters = [];
    private readonly Dictionary<string, string> versions = [];
    private readonly Dictionary<string, FileStamp?> inputs = [];

    private RunRecord(string path, JsonElement root)
    {
        FilePath = path;
        GraphFile = root.GetProperty("graphFile").GetString();
        Frames = Text(root, "frames") is { Length: > 0 } frames ? FrameSelection.Parse(frames) : null;
        Seed = root.GetProperty("seed").GetInt32();
        JsonElement setup = root.GetProperty("setup");
        Setup = setup.EnumerateObject().ToDictionary(entry => entry.Name, entry => Text(setup, entry.Name));
        graph = ParseGraph(root.GetProperty("graph").GetRawText(), Text(root, "graphFolder"));

        versions["Lnst"] = Text(root, "lnst");
        versions["the runtime"] = Text(root, "runtime");
        foreach (JsonProperty node in root.GetProperty("nodes").EnumerateObject())
        {
            parameters[node.Name] = node.Value.GetProperty("parameters");
            versions[$"node type '{Text(node.Value, "type")}'"] = $"version {node.Value.GetProperty("version")}";
        }

        // The record holds the graph, and Lnst's version stands for the files that come with it.
        foreach (JsonElement input in root.GetProperty("inputs").EnumerateArray())
        {
            if (Text(input, "path") is var file && file != GraphFile && !input.TryGetProperty("packaged", out _))
            {
                inputs[file] = input.TryGetProperty("bytes", out JsonElement bytes)
                    ? new FileStamp(bytes.GetInt64(), input.GetProperty("modified").GetDateTime())
                    : null;
            }
        }
    }

    /// <summary>The absolute path that it was loaded from.</summary>
    public string FilePath { get; }

    /// <summary>Where the graph was, if it had a file. That file is not needed.</summary>
    public string? GraphFile { get; }

    /// <summary>The frames that were to be run. Null where no source fed the graph.</summary>
    public FrameSelection? Frames { get; }

    /// <summary>The random seed.</summary>
    public int Seed { get; }

    /// <summary>The run's <see cref="RunOptions.Setup"/>.</summary>
    public IReadOnlyDictionary<string, string> Setup { get; }

    /// <summary>Whether a file is JSON with a record's keys. A graph is not, whatever its name.</summary>
    public static bool IsRecord(string path)
    {
        if (!path.EndsWith(".json", StringComparison.OrdinalIgnoreCase) || !File.Exists(path))
            return false;
        JsonElement root = Read(Path.GetFullPath(path));
        return root.ValueKind == JsonValueKind.Object && root.TryGetProperty("graph", out _);
    }

    /// <summary>Reads a record.</summary>
    /// <exception cref="GraphException">The file is missing or damaged, or of a newer format.</exception>
    public static RunRecord Load(string path)
    {
        path = Path.GetFullPath(path);
        JsonElement root = Read(path);
        try
        {
            int version = root.GetProperty("version").GetInt32();
            if (version <= FormatVersion)
                return new RunRecord(path, root);
            throw new GraphException(
                path, $"it has format version {version}, and this Lnst reads up to {FormatVersion}. Update Lnst.");
        }
        catch (Exception failure) when (failure is KeyNotFoundException or InvalidOperationException
            or FormatException or ArgumentException)
        {
            throw new GraphException(
                path, "this record of a run lacks a key, or has a damaged one. Run the graph itself instead.");
        }
    }

    /// <summary>
    /// The graph as it ran, even where a default has changed since. It counts as read from the record, which a run
    /// therefore will not overwrite.
    /// </summary>
    public GraphDocument Graph(NodeCatalogue catalogue)
    {
        GraphDocument pinned = graph;
        foreach (NodeEntry node in graph.Nodes)
        {
            if (parameters.GetValueOrDefault(node.Id) is not { ValueKind: JsonValueKind.Object } values)
                continue;
            foreach (NodeParameter parameter in catalogue.Find(node.Type)?.Parameters ?? [])
            {
                if (!node.Parameters.ContainsKey(parameter.Name)
                    && values.TryGetProperty(parameter.Name, out JsonElement json)
                    && JsonNode.Parse(json.GetRawText()) is { } value
                    && value.ToJsonString() != ParameterReader.ToJson(parameter.Default).ToJsonString())
                {
                    pinned = pinned.WithParameter(node.Id, parameter.Name, value);
                }
            }
        }

        return pinned.MovedTo(catalogue, Path.GetDirectoryName(FilePath)!, Path.GetFileName(FilePath));
    }

    /// <summary>Warns of what has changed in a later run, and may change its results.</summary>
    internal void CompareWith(RunRecord later, RunJournal journal)
    {
        IEnumerable<string> changes =
        [
            .. Unlike(versions, later.versions),
            .. Unlike(Setup, later.Setup),
            .. Files("changed in size or time", inputs.Keys.Where(
                file => later.inputs.TryGetValue(file, out var stamp) && stamp != inputs[file])),
            .. Files("no longer read", inputs.Keys.Except(later.inputs.Keys)),
            .. Files("not read before", later.inputs.Keys.Except(inputs.Keys)),
        ];
        if (Frames is not null && Frames.ToString() != later.Frames?.ToString())
            changes = changes.Append($"the frames were {Frames}, and are now {later.Frames}");
        foreach (string change in changes)
            journal.Publish(new NodeMessage("repeat", $"{change}. The results may differ.", IsWarning: true));
    }

    private static IEnumerable<string> Unlike(
        IReadOnlyDictionary<string, string> then, IReadOnlyDictionary<string, string> now) =>
        from entry in then
        where now.GetValueOrDefault(entry.Key, entry.Value) != entry.Value
        select $"{entry.Key} was {entry.Value}, and is now {now[entry.Key]}";

    private static IEnumerable<string> Files(string how, IEnumerable<string> paths)
    {
        string[] files = [.. paths];
        string more = files.Length > MostFilesNamed ? $" and {files.Length - MostFilesNamed} more" : "";
        return files.Length == 0 ? [] : [$"{how}: {string.Join(", ", files.Take(MostFilesNamed))}{more}"];
    }

    private static GraphDocument ParseGraph(string json, string folder)
    {
        try
        {
            return GraphDocument.Parse(json, folder);
        }
        catch (GraphException failure)
        {
            throw new FormatException(failure.Message, failure);
        }
    }

    private static string Text(JsonElement parent, string key) =>
        parent.GetProperty(key).GetString() ?? throw new FormatException();

    private static JsonElement Read(string path)
    {
        try
        {
            return GraphText.Read(File.ReadAllBytes(path), path);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new GraphException(path, $"it cannot be read. {failure.Message}");
        }
    }
}
