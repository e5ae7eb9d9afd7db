using System.Text.Json;
using System.Text.Json.Nodes;
using SharpGLTF.Schema2;
using SharpGLTF.Validation;

namespace Lnst.Formats;

/// <summary>
/// Cuts a glTF file down to its cameras, its lights and what moves them, and has SharpGLTF read that. Given the whole
/// file, SharpGLTF would load every mesh and texture, and refuse a required extension that it does not know.
/// </summary>
internal sealed class GltfSceneFilter
{
    private const string Lights = "KHR_lights_punctual";

    private readonly GltfBuffers buffers;
    private readonly JsonNode[] nodes, accessors, views;
    private readonly JsonArray keptAccessors = [], keptViews = [];
    private readonly Dictionary<int, int> viewPlaces = [];
    private readonly Dictionary<int, int> parents = [];
    private readonly List<byte> data = [];
    private readonly List<string> warnings = [];

    public GltfSceneFilter(JsonObject json, GltfBuffers buffers)
    {
        this.buffers = buffers;
        (nodes, accessors, views) = (json.Items("nodes"), json.Items("accessors"), json.Items("bufferViews"));
        Subjects = [.. Walk(json).Where(node => (nodes[node]["camera"] ?? LightOf(nodes[node])) is not null)];
        JsonNode[] lights = [.. (json["extensions"]?[Lights]?.Items("lights") ?? []).Select(Plain)];
        var excerpt = new JsonObject
        {
            ["asset"] = new JsonObject { ["version"] = "2.0" },
            ["extensionsUsed"] = new JsonArray(Lights),
            ["nodes"] = new JsonArray([.. nodes.Select(Bare)]),
            ["cameras"] = new JsonArray([.. json.Items("cameras").Select(Plain)]),
            ["extensions"] = lights.Length == 0
                ? new JsonObject()
                : new JsonObject { [Lights] = new JsonObject { ["lights"] = new JsonArray(lights) } },
            ["animations"] = Animations(json),
            ["accessors"] = keptAccessors,
            ["bufferViews"] = keptViews,
            ["buffers"] = data.Count == 0
                ? []
                : new JsonArray(new JsonObject { ["uri"] = "keys.bin", ["byteLength"] = data.Count }),
        };

        // glTF allows no empty list.
        string[] filled = [.. from part in excerpt where part.Value is not JsonArray { Count: 0 } select part.Key];

        // Strict validation refuses what Blender writes for a spot with a hard edge. The numbers are checked later.
        var context = ReadContext.Create(_ => data.ToArray());
        context.Validation = ValidationMode.Skip;
        using var text = new MemoryStream(JsonSerializer.SerializeToUtf8Bytes(excerpt.Only(filled)));
        Model = context.ReadTextSchema2(text);
    }

    /// <summary>Its nodes keep their indices but have no children. It has at most one animation.</summary>
    public ModelRoot Model { get; }

    /// <summary>The nodes of the default scene that have a camera or a light, ascending.</summary>
    public int[] Subjects { get; }

    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>A node, its parent, and so on.</summary>
    public IEnumerable<int> Lineage(int node)
    {
        for (; node >= 0; node = parents[node])
            yield return node;
    }

    private static JsonNode? LightOf(JsonNode node) => node["extensions"]?[Lights];

    /// <summary>A camera or a light without the extensions and extras of it and of its parts.</summary>
    private static JsonObject Plain(JsonNode item) => new JsonObject(
        from part in item.AsObject()
        where part is { Key: not ("extensions" or "extras"), Value: not null }
        select KeyValuePair.Create(
            part.Key, (JsonNode?)(part.Value is JsonObject ? Plain(part.Value) : part.Value!.DeepClone())));

    private static JsonObject Bare(JsonNode node)
    {
        JsonObject bare = node.Only("name", "camera", "matrix", "translation", "rotation", "scale");
        if (LightOf(node) is not null)
            bare["extensions"] = node["extensions"]!.Only(Lights);
        return bare;
    }

    private IEnumerable<int> Walk(JsonObject json)
    {
        int[] all = [.. Enumerable.Range(0, nodes.Length)];
        IEnumerable<int> Listed(JsonNode owner, string name) => owner.Items(name).Select(at => all.At(at, "node"));
        IEnumerable<int> roots = json.Items("scenes") is { Length: > 0 } scenes
            ? Listed(scenes.At(json["scene"] ?? 0, "scene"), "nodes")
            : all.Except(nodes.SelectMany(node => Listed(node, "children")));
        var ahead = new Queue<(int Node, int Parent)>(roots.Distinct().Select(root => (root, -1)));
        while (ahead.TryDequeue(out (int Node, int Parent) next))
        {
            if (!parents.TryAdd(next.Node, next.Parent))
                throw GltfJson.Damaged($"node {next.Node} has two parents, or is its own ancestor");
            foreach (int child in Listed(nodes[next.Node], "children"))
                ahead.Enqueue((child, next.Node));
        }

        return parents.Keys.Order();
    }

    /// <summary>Joins all animations in one, since Blender writes one for each object.</summary>
    private JsonArray Animations(JsonObject json)
    {
        HashSet<int> wanted = [.. Subjects.SelectMany(Lineage)];
        HashSet<(int Node, string Path)> taken = [];
        JsonArray channels = [], samplers = [];
        foreach (JsonNode animation in json.Items("animations"))
        {
            JsonNode[] own = animation.Items("samplers");
            foreach (JsonNode channel in animation.Items("channels"))
            {
                JsonNode target = channel.Needed("target");
                WarnOfPointer((string?)target["extensions"]?["KHR_animation_pointer"]?["pointer"]);
                if ((int?)target["node"] is not { } node || !wanted.Contains(node)
                    || (string?)target["path"] is not (("translation" or "rotation" or "scale") and var path))
                {
                    continue;
                }

                if (!taken.Add((node, path)))
                {
                    warnings.Add($"Several animations move '{nodes[node]["name"]}'. Only the first is played.");
                    continue;
                }

                JsonNode sampler = own.At(channel.Needed("sampler"), "sampler");
                JsonObject kept = sampler.Only("interpolation");
                (kept["input"], kept["output"]) = (Keep(sampler.Needed("input")), Keep(sampler.Needed("output")));
                channels.Add(
                    new JsonObject { ["sampler"] = samplers.Count, ["target"] = target.Only("node", "path") });
                samplers.Add(kept);
            }
        }

        return channels.Count == 0 ? [] : [new JsonObject { ["channels"] = channels, ["samplers"] = samplers }];
    }

    private void WarnOfPointer(string? pointer)
    {
        if (pointer?.Split('/') is ["", "cameras", ..] or ["", "extensions", Lights, ..])
            warnings.Add("It animates a lens or a light's settings. Only position, rotation and scale are played.");
    }

    /// <summary>Copies an accessor and its data into the excerpt, and returns its index there.</summary>
    private int Keep(JsonNode index)
    {
        JsonObject accessor = accessors.At(index, "accessor")
            .Only("bufferView", "byteOffset", "componentType", "normalized", "count", "type", "sparse");
        foreach (JsonNode? part in new[] { accessor, accessor["sparse"]?["indices"], accessor["sparse"]?["values"] })
        {
            if (part?["bufferView"] is { } view)
                part["bufferView"] = KeepView(view);
        }

        Limits.CheckCount((long)accessor.Needed("count"), 1, data.Count, "keys");
        keptAccessors.Add(accessor);
        return keptAccessors.Count - 1;
    }

    private int KeepView(JsonNode index)
    {
        if (viewPlaces.TryGetValue((int)index, out int place))
            return place;
        JsonNode view = views.At(index, "buffer view");
        JsonObject kept = view.Only("byteLength", "byteStride");
        (kept["buffer"], kept["byteOffset"]) = (0, data.Count);
        data.AddRange(buffers.Read(view));
        data.AddRange(new byte[-data.Count & 3]);
        keptViews.Add(kept);
        return viewPlaces[(int)index] = keptViews.Count - 1;
    }
}
