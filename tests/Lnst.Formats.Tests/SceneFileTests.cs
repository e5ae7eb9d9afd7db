using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json.Nodes;

namespace Lnst.Formats.Tests;

/// <summary>The samples are Blender's exports, and expected.json is what Blender and Cycles made of them.</summary>
public sealed class SceneFileTests : IDisposable
{
    private const string Sampled = "landscape.glb";
    private const string Keyed = "portrait keys.gltf";
    private const string Keys = "portrait keys.bin";

    private static readonly JsonNode Expected = JsonNode.Parse(File.ReadAllText(Sample("expected.json")))!;

    private static readonly string[] EdgeValues =
    [
        "null", "-1", "0", "1", "2", "3", "5120", "0.5", "1e30", "1e300", "2147483647", "true", "\"\"", "\"MAT4\"",
        "[]", "{}", "[0]", "[2]", "[0,0,0]", "[0,0,0,0]", "[null]",
    ];

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Sampled_cameras_and_lights_on_a_turning_and_growing_parent_are_where_Blender_has_them() =>
        AssertPoses(Sampled, 2e-4f);

    // Between two keys Blender turns Euler angles, which about one axis is glTF's spherical interpolation.
    [Fact]
    public void Linear_step_and_cubic_keys_are_where_Blender_has_them() => AssertPoses(Keyed, 5e-4f);

    [Theory]
    [InlineData(Sampled)]
    [InlineData(Keyed)]
    public void Lenses_frame_what_Blender_frames(string name)
    {
        IReadOnlyList<SceneCamera> cameras = SceneFile.Read(Sample(name)).Cameras;
        JsonNode expected = Expected[name]!["1001"]!;

        Assert.Equal(["Hero", "Plan"], cameras.Select(camera => camera.Name));
        Assert.All(cameras, camera => Assert.Equal((float)expected[camera.Name]!["aspect"]!, camera.Aspect, 1e-4f));
        Assert.Equal((float)expected["Hero"]!["fieldOfView"]!, cameras[0].FieldOfView, 1e-3f);
        Assert.Null(cameras[0].OrthographicHeight);
        Assert.Equal((float)expected["Plan"]!["height"]!, cameras[1].OrthographicHeight!.Value, 1e-4f);
    }

    [Fact]
    public void Lights_give_the_irradiance_that_Cycles_finds_two_units_away()
    {
        IReadOnlyList<SceneLight> lights = SceneFile.Read(Sample(Sampled)).Lights;

        Assert.Equal([SceneLightKind.Spot, SceneLightKind.Sun, SceneLightKind.Point], lights.Select(one => one.Kind));
        Assert.All(lights, light => AssertNear(
            Expected["irradiance"]![light.Name]!, light.Irradiance / (light.Kind == SceneLightKind.Sun ? 1 : 4)));
    }

    [Fact]
    public void A_spot_fades_between_its_angles_as_in_Cycles()
    {
        SceneLight spot = SceneFile.Read(Sample(Sampled)).Lights[0];
        static float Cos(float degrees) => float.CosPi(degrees / 180);

        Assert.All(Expected["cone"]!.AsObject(), measured =>
        {
            float cos = Cos(float.Parse(measured.Key, CultureInfo.InvariantCulture));
            float t = Math.Clamp((cos - Cos(spot.OuterAngle)) / (Cos(spot.InnerAngle) - Cos(spot.OuterAngle)), 0, 1);
            Assert.Equal((float)measured.Value!, spot.Irradiance.X / 4 * cos * t * t * (3 - 2 * t), 0.01f);
        });
    }

    [Theory]
    [InlineData("Another program", 18, 2049f / 683, 5435.141f / 683)]
    [InlineData("Khronos glTF Blender I/O v3.3.27", 23.131f, 2049, 5435.141f / (4 * MathF.PI))]
    public void Other_exporters_have_their_own_cones_and_units(string generator, float inner, float sun, float point)
    {
        IReadOnlyList<SceneLight> lights = Edited(json => json["asset"]!["generator"] = generator).Lights;

        Assert.Equal(inner, lights[0].InnerAngle, 0.01f);
        Assert.Equal(sun, lights[1].Irradiance.X, 0.01f);
        Assert.Equal(point, lights[2].Irradiance.Z, 0.01f);
    }

    [Fact]
    public void A_spot_with_a_hard_edge_is_read_though_the_specification_forbids_it()
    {
        SceneLight spot = Edited(json => json["extensions"]!["KHR_lights_punctual"]!["lights"]![0]!["spot"] =
            JsonNode.Parse("""{ "innerConeAngle": 0.5, "outerConeAngle": 0.5 }""")).Lights[0];

        Assert.Equal(spot.OuterAngle, spot.InnerAngle, 1e-3f);
    }

    [Fact]
    public void Only_keys_on_every_frame_tell_the_frame_rate()
    {
        Assert.Equal(25, SceneFile.Read(Sample(Sampled)).FrameRate);
        Assert.Null(SceneFile.Read(Sample(Keyed)).FrameRate);
    }

    [Fact]
    public void Embedded_cubic_keys_follow_their_tangents_under_a_matrix()
    {
        // x = t³ from t = 1 to 3, which a cubic spline holds exactly.
        float[] numbers = [1, 3, 3, 0, 0, 1, 0, 0, 3, 0, 0, 27, 0, 0, 27, 0, 0, 27, 0, 0];
        string data = Convert.ToBase64String(MemoryMarshal.AsBytes(numbers.AsSpan()));
        File.WriteAllText(folder["a.gltf"], $$"""
            {
              "asset": { "version": "2.0" },
              "nodes": [{ "camera": 0 }, { "children": [0], "matrix": [2,0,0,0, 0,3,0,0, 0,0,4,0, 0,5,0,1] }],
              "cameras": [{ "type": "perspective", "perspective": { "yfov": 0.5, "znear": 0.1 } }],
              "animations": [{
                "channels": [{ "sampler": 0, "target": { "node": 0, "path": "translation" } }],
                "samplers": [{ "input": 0, "output": 1, "interpolation": "CUBICSPLINE" }]
              }],
              "accessors": [
                { "bufferView": 0, "componentType": 5126, "count": 2, "type": "SCALAR" },
                { "bufferView": 0, "byteOffset": 8, "componentType": 5126, "count": 6, "type": "VEC3" }
              ],
              "bufferViews": [{ "buffer": 0, "byteLength": 80 }],
              "buffers": [{ "byteLength": 80, "uri": "data:application/octet-stream;base64,{{data}}" }]
            }
            """, Encoding.UTF8);

        SceneMotion motion = Assert.Single(SceneFile.Read(folder["a.gltf"]).Cameras).Motion;

        Assert.Equal(new ScenePose(new(2 * 3.375f, 5, 0), -Vector3.UnitZ, Vector3.UnitY), motion.At(1.5f, UpAxis.Y));
        Assert.Equal((2, 54), (motion.At(-7, UpAxis.Y).Position.X, motion.At(9, UpAxis.Y).Position.X));
    }

    [Fact]
    public void Missing_textures_and_compressed_meshes_do_not_matter()
    {
        SceneFile scene = Edited(json =>
        {
            json["extensionsUsed"]!.AsArray().Add("KHR_draco_mesh_compression");
            json["extensionsRequired"]!.AsArray().Add("KHR_draco_mesh_compression");
            json["images"] = JsonNode.Parse("""[{ "uri": "absent.png" }]""");
            json["accessors"]!.AsArray().Add(JsonNode.Parse("""{ "componentType": 5126, "count": 900000000 }"""));
            json["meshes"] = JsonNode.Parse("""
                [{ "primitives": [{ "attributes": { "POSITION": 6 },
                  "extensions": { "KHR_draco_mesh_compression": { "bufferView": 0 } } }] }]
                """);
            json["nodes"]![2]!["mesh"] = 0;
        });

        Assert.Equal((2, 3), (scene.Cameras.Count, scene.Lights.Count));
        Assert.Empty(scene.Warnings);
    }

    [Fact]
    public void A_still_scene_with_a_renderers_own_extensions_is_read()
    {
        SceneFile scene = Edited(json =>
        {
            Array.ForEach(["animations", "accessors", "bufferViews", "buffers"], part => json.AsObject().Remove(part));
            JsonNode[] owners =
            [
                json["nodes"]![0]!, json["cameras"]![0]!["perspective"]!,
                json["extensions"]!["KHR_lights_punctual"]!["lights"]![0]!,
            ];
            foreach (JsonNode owner in owners)
                (owner["extensions"], owner["extras"]) = (JsonNode.Parse("""{ "OWN_blur": {} }"""), new JsonArray());
        });

        Assert.Equal((2, 3), (scene.Cameras.Count, scene.Lights.Count));
        AssertNear(Expected[Keyed]!["1001"]!["Hero"]!["position"]!, scene.Cameras[0].Motion.At(99, UpAxis.Z).Position);
    }

    [Fact]
    public void Only_the_default_scene_counts()
    {
        SceneFile scene = Edited(json => (json["scene"], json["scenes"]) =
            (1, JsonNode.Parse("""[{ "nodes": [2, 5] }, { "nodes": [3, 4] }]""")));

        Assert.Equal(("Plan", "Key"), (Assert.Single(scene.Cameras).Name, Assert.Single(scene.Lights).Name));
    }

    [Fact]
    public void A_second_animation_of_one_thing_and_an_animated_lens_are_warned_of()
    {
        SceneFile scene = Edited(json =>
        {
            json["animations"]![2]!["channels"]![0]!["target"]!["node"] = 0;
            json["animations"]![3]!["channels"]![0]!["target"] = JsonNode.Parse("""
                { "path": "pointer",
                  "extensions": { "KHR_animation_pointer": { "pointer": "/cameras/0/perspective/yfov" } } }
                """);
        });

        Assert.Collection(scene.Warnings, one => Assert.Contains("'Hero'", one), two => Assert.Contains("lens", two));
        AssertNear(Expected[Keyed]!["1009"]!["Hero"]!["position"]!, scene.Cameras[0].Motion.At(99, UpAxis.Z).Position);
    }

    [Fact]
    public void A_scale_of_zero_leaves_a_camera_its_direction()
    {
        SceneFile scene = Edited(json => json["nodes"]![3]!["scale"] = new JsonArray(0, 0, 0));

        AssertNear(Expected[Keyed]!["1001"]!["Plan"]!["up"]!, scene.Cameras[1].Motion.At(0, UpAxis.Z).Up);
    }

    [Fact]
    public void A_buffer_may_have_a_percent_encoded_name_in_another_folder()
    {
        Directory.CreateDirectory(folder["sub"]);
        File.Copy(Sample(Keys), folder["sub/ü 1.bin"]);

        SceneFile scene = Edited(json => json["buffers"]![0]!["uri"] = "sub/%C3%BC%201.bin");

        Assert.Equal([Path.GetFullPath(folder["sub/ü 1.bin"])], scene.BufferFiles);
    }

    [Theory]
    [InlineData("http://host.invalid/a.bin")]
    [InlineData("HTTPS://host.invalid/a.bin")]
    [InlineData("file://host.invalid/share/a.bin")]
    [InlineData("//host.invalid/share/a.bin")]
    [InlineData(@"\\host.invalid\share\a.bin")]
    [InlineData("%5C%5Chost.invalid%5Cshare%5Ca.bin")]
    [InlineData(@"Z:\a.bin")]
    [InlineData("/a.bin")]
    public void A_buffer_that_is_not_relative_is_refused_by_name(string uri) =>
        Assert.Contains($"'{uri}' is not a relative path", Refusal(json => json["buffers"]![0]!["uri"] = uri));

    [Fact]
    public void Faults_are_named()
    {
        File.WriteAllBytes(folder["short.bin"], new byte[100]);

        Assert.Contains("'absent.bin' is missing", Refusal(json => json["buffers"]![0]!["uri"] = "absent.bin"));
        Assert.Contains("100 of 192 bytes", Refusal(json => json["buffers"]![0]!["uri"] = "short.bin"));
        Assert.Contains("own ancestor", Refusal(json => json["nodes"]![0]!["children"] = new JsonArray(2)));
        Assert.Contains("camera 'Hero'", Refusal(json => json["cameras"]![0]!["perspective"]!["yfov"] = 4));
        Assert.Contains("not a glTF 2", Refusal(json => json["asset"]!["version"] = "1.0"));
        Assert.Contains("not a glTF 2", Assert.Throws<InvalidFileException>(() => SceneFile.Read(Sample(Keys))).Cause);
    }

    [Theory]
    [InlineData(Sampled)]
    [InlineData(Keyed)]
    public void A_file_that_is_cut_anywhere_is_refused_as_truncated(string name)
    {
        byte[] whole = File.ReadAllBytes(Sample(name));
        for (int length = 4; length < whole.Length - 1; length += 7)
        {
            File.WriteAllBytes(folder[name], whole[..length]);
            InvalidFileException refusal = Assert.Throws<InvalidFileException>(() => SceneFile.Read(folder[name]));
            Assert.Equal(folder[name], refusal.Path);
            Assert.Contains("truncated", refusal.Cause);
        }
    }

    [Theory]
    [InlineData(Sampled, Sampled)]
    [InlineData(Keyed, Keyed)]
    [InlineData(Keyed, Keys)]
    public void Changed_bytes_give_a_sound_scene_or_our_one_error(string name, string victim)
    {
        File.Copy(Sample(Keyed), folder[Keyed]);
        File.Copy(Sample(Keys), folder[Keys]);
        AssertSoundOrRefused(random =>
        {
            byte[] bytes = File.ReadAllBytes(Sample(victim));
            for (int edits = random.Next(1, 4); edits > 0; edits--)
                bytes[random.Next(bytes.Length)] = (byte)random.Next(random.Next(2) == 0 ? 256 : 58);
            File.WriteAllBytes(folder[victim], bytes);
            return SceneFile.Read(folder[name]);
        });
    }

    [Fact]
    public void Changed_values_give_a_sound_scene_or_our_one_error()
    {
        static IEnumerable<JsonNode> Below(JsonNode node) =>
            (node as JsonArray ?? (node as JsonObject)?.Select(property => property.Value) ?? [])
            .SelectMany(child => Below(child!).Prepend(child!));

        AssertSoundOrRefused(random => Edited(json =>
        {
            JsonNode victim = random.GetItems([.. Below(json)], 1)[0];
            JsonNode? value = JsonNode.Parse(random.GetItems(EdgeValues, 1)[0]);
            if (victim.Parent is JsonArray list)
                list[victim.GetElementIndex()] = value;
            else
                victim.Parent![victim.GetPropertyName()] = value;
        }));
    }

    private static string Sample(string name) => TestFiles.Sample($"scenes/{name}");

    private static void AssertNear(JsonNode expected, Vector3 actual, float tolerance = 1e-4f) => Assert.True(
        Vector3.Distance(new Vector3([.. expected.AsArray().Select(number => (float)number!)]), actual) < tolerance,
        $"{expected.GetPath()} is {expected.ToJsonString()}, not {actual}.");

    private static void AssertPoses(string name, float tolerance)
    {
        var scene = SceneFile.Read(Sample(name));
        var motions = scene.Cameras.Select(camera => (camera.Name, camera.Motion))
            .Concat(scene.Lights.Select(light => (light.Name, light.Motion))).ToDictionary();
        Assert.All(Expected[name]!.AsObject(), frame => Assert.All(frame.Value!.AsObject(), thing =>
        {
            float seconds = float.Parse(frame.Key, CultureInfo.InvariantCulture) / 25;
            ScenePose pose = motions[thing.Key].At(seconds, UpAxis.Z);
            AssertNear(thing.Value!["position"]!, pose.Position, tolerance);
            AssertNear(thing.Value["forward"]!, pose.Forward, tolerance);
            AssertNear(thing.Value["up"]!, pose.Up, tolerance);
        }));
    }

    private static void AssertSoundOrRefused(Func<Random, SceneFile> read)
    {
        int rounds =
            int.Parse(Environment.GetEnvironmentVariable("LNST_MUTATIONS") ?? "300", CultureInfo.InvariantCulture);
        int refused = 0;
        for (int seed = 0; seed < rounds; seed++)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            Exception? error = Record.Exception(() => AssertSound(read(new Random(seed))));
            Assert.True(error is null or InvalidFileException, $"Seed {seed}: {error}");
            Assert.True(GC.GetAllocatedBytesForCurrentThread() - before < 1 << 26, $"Seed {seed} allocated too much.");
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, 1, rounds - 1);
    }

    private static void AssertSound(SceneFile scene)
    {
        Assert.All(scene.Cameras, camera => Assert.True(
            float.IsFinite(camera.Aspect) && (camera.OrthographicHeight ?? camera.FieldOfView) > 0));
        Assert.All(scene.Lights, light => Assert.True(
            float.IsFinite(light.Irradiance.Length()) && light.InnerAngle <= light.OuterAngle));
        foreach (SceneMotion motion in scene.Cameras.Select(c => c.Motion).Concat(scene.Lights.Select(l => l.Motion)))
        {
            ScenePose pose = motion.At(40.1f, UpAxis.Z);
            Assert.True(float.IsFinite(pose.Position.Length()));
            Assert.Equal(1, Vector3.Cross(pose.Forward, pose.Up).Length(), 0.01f);
        }
    }

    private string Refusal(Action<JsonNode> edit) => Assert.Throws<InvalidFileException>(() => Edited(edit)).Cause;

    private SceneFile Edited(Action<JsonNode> edit)
    {
        JsonNode json = JsonNode.Parse(File.ReadAllText(Sample(Keyed)))!;
        edit(json);
        File.Copy(Sample(Keys), folder[Keys], overwrite: true);
        File.WriteAllText(folder[Keyed], json.ToJsonString());
        return SceneFile.Read(folder[Keyed]);
    }
}
