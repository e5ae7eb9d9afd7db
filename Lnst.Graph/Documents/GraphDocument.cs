using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Lnst.Graph;

/// <summary>
/// A graph as it is written. It is immutable, and keeps the whole JSON tree, so nodes and keys that this version
/// does not know survive a load, an edit and a save.
/// </summary>
public sealed class GraphDocument
{
    /// <summary>The format version of a graph without groups. See also <see cref="GroupFormat.Version"/>.</summary>
    public const int FormatVersion = 1;

    private const string EmptyGraph = "{\n  \"version\": 1,\n  \"nodes\": {}\n}\n";

    private readonly GraphOutline outline;

    // The text that it was read from, with its comments and layout; null for the binary form.
    private readonly byte[]? source;
    private readonly bool isEdited;

    private GraphDocument(JsonElement root, string? filePath, string folder, byte[]? source, bool isEdited = false)
    {
        outline = new GraphOutline(root, filePath);
        Json = root;
        FilePath = filePath;
        Folder = folder;
        this.source = source;
        this.isEdited = isEdited;
    }

    /// <summary>The absolute path it was loaded from, or null.</summary>
    public string? FilePath { get; }

    /// <summary>The folder that its relative paths start from.</summary>
    public string Folder { get; }

    /// <summary>The whole document.</summary>
    public JsonElement Json { get; }

    /// <summary>What the graph is for.</summary>
    public string Description => outline.Description;

    /// <summary>The parameters it exposes, as written.</summary>
    public IReadOnlyList<ExposedParameter> Exposed => outline.Exposed;

    /// <summary>The frames, quality, output folder and seed that it asks to be run with.</summary>
    public SavedOptions SavedOptions => field ??= new SavedOptions(Json, Folder);

    /// <summary>Its nodes, as written.</summary>
    public IReadOnlyList<NodeEntry> Nodes => outline.Nodes.Values;

    /// <summary>Whether its text has comments, which the binary form cannot hold.</summary>
    public bool HasComments =>
        source is not null && GraphSyntax.Comments(Encoding.UTF8.GetBytes(GraphText.Decode(source, null))).Count > 0;

    /// <summary>A graph without nodes, whose paths start from the folder, or else the working folder.</summary>
    public static GraphDocument Create(string folder = ".") => Parse(EmptyGraph, folder);

    /// <summary>Reads JSON text whose paths start from the folder, or else the working folder.</summary>
    /// <exception cref="GraphException">The text is not a graph of this version.</exception>
    public static GraphDocument Parse(string text, string folder = ".")
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text);
        return new GraphDocument(GraphText.Read(bytes, null), null, Path.GetFullPath(folder), bytes);
    }

    /// <summary>Reads a <c>.lnstb</c> file as MessagePack, and any other as JSON.</summary>
    /// <exception cref="GraphException">The file is missing, or not a graph of this version.</exception>
    public static GraphDocument Load(string path)
    {
        if (string.IsNullOrWhiteSpace(path))
            throw new GraphException(null, "its path is empty. Name a .lnst file.");
        string full = Path.GetFullPath(path);
        byte[] bytes = ReadFile(full);
        string folder = Path.GetDirectoryName(full)!;
        return IsBinary(full)
            ? new GraphDocument(GraphBinary.Read(bytes, full), full, folder, null)
            : new GraphDocument(GraphText.Read(bytes, full), full, folder, bytes);
    }

    /// <summary>
    /// Writes the document atomically, in the form that the extension names. Relative paths are written as they are.
    /// </summary>
    public void Save(string path) => PendingFile.Replace(
        path,
        IsBinary(path) ? GraphBinary.Write(Json)
        : isEdited || source is null ? Encoding.UTF8.GetBytes(ToText())
        : source);

    /// <summary>The text that it was read from, changed only where it has been edited.</summary>
    public string ToText()
    {
        string text = GraphPatch.Apply(source is null ? EmptyGraph : GraphText.Decode(source, FilePath), Json);
        return source.AsSpan().Contains((byte)'\r') ? text.Replace("\n", "\r\n") : text;
    }

    /// <summary>
    /// A copy that lives in another folder, and whose relative paths lead to the same files. A relative output folder
    /// moves with it, so that the copy does not write over the original's results.
    /// </summary>
    /// <param name="catalogue">Tells which parameters are paths.</param>
    /// <param name="folder">The new folder.</param>
    /// <param name="fileName">Its name there, or null while it has no file.</param>
    public GraphDocument MovedTo(NodeCatalogue catalogue, string folder, string? fileName = null)
    {
        folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
        GraphDocument moved = folder == Folder ? this : new PathRebase(this, catalogue, folder).Apply();
        string? filePath = fileName is null ? null : Path.Combine(folder, fileName);
        return new GraphDocument(moved.Json, filePath, folder, source, moved.isEdited);
    }

    /// <summary>The node with that id, or null.</summary>
    public NodeEntry? Find(string id) => outline.Nodes.GetValueOrDefault(id);

    /// <summary>The group node that a path such as <c>stylize/optimize</c> leads into, or null.</summary>
    public NodeEntry? GroupOf(string path) => Find(path) is not null ? null : Nodes.FirstOrDefault(
        node => node.Group is not null && path.StartsWith($"{node.Id}/", StringComparison.Ordinal));

    /// <summary>A copy, changed through its JSON tree. Its version follows whether it has groups.</summary>
    /// <exception cref="GraphException">The change leaves something that is not a graph.</exception>
    public GraphDocument Edit(Action<JsonObject> change)
    {
        JsonObject root = JsonObject.Create(Json)!;
        change(root);
        if (GroupFormat.IsUsedIn(root))
            root[GraphOutline.VersionKey] = GroupFormat.Version;
        else if (Nodes.Any(node => node.Group is not null || node.IsPort))
            root[GraphOutline.VersionKey] = FormatVersion;
        return new GraphDocument(JsonElement.Parse(root.ToJsonString()), FilePath, Folder, source, isEdited: true);
    }

    /// <summary>A copy with one more node.</summary>
    public GraphDocument WithNode(string id, string type) =>
        Edit(root => Section(root, GraphOutline.NodesKey).Add(id, new JsonObject { [NodeEntryKeys.Type] = type }));

    /// <summary>A copy in which a node's parameter has this value. The id may be a path into a group.</summary>
    public GraphDocument WithParameter(string id, string name, JsonNode value) =>
        EditParameter(id, name, value.DeepClone());

    /// <summary>A copy in which a node's port is wired to the node <paramref name="from"/>.</summary>
    public GraphDocument WithInput(string id, string port, string from) =>
        EditNode(id, node => Section(node, NodeEntryKeys.Inputs)[port] = from);

    /// <summary>A copy in which a node is switched off or on. The id may be a path into a group.</summary>
    public GraphDocument WithBypass(string id, bool bypass) => WithValue(id, NodeEntryKeys.Bypass, bypass);

    /// <summary>Sets a parameter or the bypass. Null is the parameter's default.</summary>
    internal GraphDocument WithValue(string id, string name, JsonNode? value) =>
        GroupOf(id) is not null ? EditParameter(id, name, value)
        : name == NodeEntryKeys.Bypass ? EditNode(id, node => node[name] = value)
        : value is null ? EditNode(id, node => Section(node, NodeEntryKeys.Parameters).Remove(name))
        : EditParameter(id, name, value);

    /// <summary>A group's nodes as a document with this one's file and folder.</summary>
    /// <exception cref="GraphException">They do not have a graph's shape.</exception>
    internal GraphDocument Holding(JsonElement group)
    {
        string members = string.Concat(group.EnumerateObject().Where(member => member.Name != GraphOutline.VersionKey)
            .Select(member => $",{member}"));
        string text = $"{{\"{GraphOutline.VersionKey}\":{GroupFormat.Version}{members}}}";
        return new GraphDocument(JsonElement.Parse(text, GraphText.Lenient), FilePath, Folder, null);
    }

    internal GraphDocument EditNode(string id, Action<JsonObject> change) => Find(id) is null
        ? throw new ArgumentException($"The graph has no node '{id}'.", nameof(id))
        : Edit(root => change(Section(Section(root, GraphOutline.NodesKey), id)));

    // A value for a node inside a group is kept on the group node, since the group may be a file that others use.
    private GraphDocument EditParameter(string id, string name, JsonNode? value) => GroupOf(id) is { } group
        ? EditParameter(group.Id, $"{id[(group.Id.Length + 1)..]}.{name}", value)
        : EditNode(id, node => Section(node, NodeEntryKeys.Parameters)[name] = value);

    private static JsonObject Section(JsonObject parent, string key) => (parent[key] ??= new JsonObject()).AsObject();

    private static bool IsBinary(string path) => path.EndsWith(".lnstb", StringComparison.OrdinalIgnoreCase);

    private static byte[] ReadFile(string path)
    {
        // Far above any graph, and spares a cache given by mistake from being read whole.
        const long LargestGraph = 64 << 20;
        if (Directory.Exists(path))
            throw new GraphException(path, "this is a folder. Name a .lnst file.");
        if (!File.Exists(path))
            throw new GraphException(path, $"there is no such file. {Suggestion.ForFile(path)}");
        try
        {
            return new FileInfo(path).Length <= LargestGraph
                ? File.ReadAllBytes(path)
                : throw new GraphException(path, "this is too large to be a graph. Name a .lnst file.");
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new GraphException(path, $"it cannot be read. {failure.Message}");
        }
    }
}
