using System.Globalization;
using System.Numerics;
using System.Text.Json.Nodes;
using Lnst.Nodes.Direction;
using Lnst.Nodes.Rendering;
using Lnst.Nodes.Scenes;

namespace Lnst.Nodes.Tests;

/// <summary>What the Scene, Light and Camera nodes make of files and fluids.</summary>
public sealed class SceneTests : IDisposable
{
    private readonly Lab lab = new();
    private readonly SceneBench bench = new();

    public void Dispose()
    {
        bench.Dispose();
        lab.Dispose();
    }

    [Fact]
    public void Blenders_shot_plays_over_a_Z_up_cache_at_the_files_own_rate()
    {
        JsonNode expected = JsonNode.Parse(File.ReadAllText(SceneBench.Sample("expected.json")))!["landscape.glb"]!;
        static Vector3 Of(JsonNode? numbers) => new([.. numbers!.AsArray().Select(number => (float)number!)]);
        int[] frames = [.. expected.AsObject().Select(frame => int.Parse(frame.Key, CultureInfo.InvariantCulture))];
        Volume fluid = SceneBench.Fluid(UpAxis.Z, Matrix4x4.CreateScale(0.2f));

        IReadOnlyList<Scene> scenes = bench.Run(new LoadScene
        {
            Volume = NodeTrial.Numbered(frames.Select(frame => (frame, fluid))),
            Path = SceneBench.Sample("landscape.glb"),
            CameraName = "Hero",
        });

        foreach ((int frame, Scene scene) in frames.Zip(scenes))
        {
            JsonNode things = expected[$"{frame}"]!;
            Near(Of(things["Hero"]!["position"]), scene.Camera.Eye);
            Near(Of(things["Hero"]!["forward"]), Forward(scene.Camera));
            Near(Of(things["Hero"]!["up"]), scene.Camera.Up!.Value);
            Assert.Equal([LightKind.Spot, LightKind.Sun, LightKind.Point], scene.Lights.Select(light => light.Kind));
            Near(Of(things["Torch"]!["position"]), scene.Lights[0].Position);
            Near(Of(things["Key"]!["forward"]), scene.Lights[1].Direction);
            Near(new Vector3(3, 1.5f, 0.75f), scene.Lights[1].Irradiance);
        }

        Assert.Empty(bench.Warnings);
        Assert.Contains("25 frames a second, the scene's keys span frames 1001 to 1008", bench.Said[0].Text);
    }

    [Fact]
    public void The_rate_the_first_frame_the_up_axis_and_the_brightness_can_be_given()
    {
        Volume fluid = SceneBench.Fluid(UpAxis.Z, Matrix4x4.CreateTranslation(0, 0, -4));

        // The orthographic camera steps from x = 1 to 2 at 40.32 seconds.
        IReadOnlyList<Scene> scenes = bench.Run(new LoadScene
        {
            Volume = NodeTrial.Numbered((15, fluid), (16, fluid)),
            Path = SceneBench.Sample("portrait keys.gltf"),
            CameraName = "Plan",
            FrameRate = 50,
            FirstFrame = -2000,
            Up = UpAxis.Y,
            Brightness = 2,
        });

        Assert.Equal([new Vector3(1, 9, -2), new Vector3(2, 9, -2)], scenes.Select(scene => scene.Camera.Eye));
        Assert.Equal(6, scenes[0].Camera.OrthographicHeight);
        Near(new Vector3(6, 3, 1.5f), scenes[0].Lights[1].Irradiance);
        Assert.Empty(bench.Warnings);
    }

    [Theory]
    [InlineData(UpAxis.Y, 0, 0, UpAxis.Y)]
    [InlineData(UpAxis.Y, 0, 90, UpAxis.Y)]
    [InlineData(UpAxis.Z, 0, 0, UpAxis.Z)]
    [InlineData(UpAxis.Z, 30, 0, UpAxis.Z)]
    [InlineData(UpAxis.Y, 90, 0, UpAxis.Z)]
    [InlineData(UpAxis.Z, -90, 0, UpAxis.Y)]
    public void The_worlds_up_is_where_the_grids_up_points(UpAxis grid, float aboutX, float aboutY, UpAxis world)
    {
        Matrix4x4 turn = Matrix4x4.CreateRotationX(float.DegreesToRadians(aboutX))
            * Matrix4x4.CreateRotationY(float.DegreesToRadians(aboutY));

        Assert.Equal(world, Framing.WorldUp(SceneBench.Fluid(grid, turn)));
    }

    [Theory]
    [InlineData(1e-4f)]
    [InlineData(1)]
    [InlineData(1e4f)]
    public void With_no_file_the_front_of_the_domain_fills_the_picture_under_a_key_light(float cell)
    {
        Matrix4x4 toWorld = Matrix4x4.CreateTranslation(500, -300, 70) * Matrix4x4.CreateScale(cell);
        Volume early = SceneBench.Fluid(UpAxis.Z, toWorld, new Box(default, new Int3(2)));

        IReadOnlyList<Scene> scenes = bench.Run(
            new LoadScene { Volume = NodeTrial.Numbered((1001, early), (1002, SceneBench.Fluid(UpAxis.Z, toWorld))) });

        Shot shot = scenes[0].Camera;
        Assert.Equal(shot, scenes[1].Camera);
        Near(new Vector3(505, -300 - 7.5f / float.TanPi(15f / 180), 77.5f), shot.Eye / cell, 0.01f);
        Near(Vector3.UnitY, Forward(shot));
        Near(Vector3.UnitZ, shot.Up!.Value);
        Assert.Equal(30, shot.FieldOfView, 1e-3f);
        Assert.Equal(10f / 15, shot.Aspect, 1e-4f);
        Light sun = Assert.Single(scenes[0].Lights);
        Assert.Equal((LightKind.Sun, new Vector3(9)), (sun.Kind, sun.Irradiance));
        Near(Vector3.Normalize(new Vector3(-0.55f, 0.55f, -0.63f)), sun.Direction);
        Assert.Empty(bench.Said);
    }

    [Theory]
    [InlineData(UpAxis.Y, 1)]
    [InlineData(UpAxis.Z, 1)]
    [InlineData(UpAxis.Y, 6)]
    public void The_default_camera_has_the_front_view_of_a_wide_or_flat_fluid(UpAxis up, int depth)
    {
        Volume fluid = Lab.Volume(ones(depth, 10, 20), up: up);
        var orbit = Camera.Orbit(fluid.Space, 0, 0, 100);

        Shot shot = bench.Run(new LoadScene { Volume = NodeTrial.Frames(fluid) })[0].Camera;

        Near(orbit.Forward, Forward(shot));
        Near(orbit.Up, shot.Up!.Value);
        Assert.Equal(2, shot.Aspect, 1e-4f);
        Assert.Equal(float.TanPi(15f / 180), shot.Aspect * float.TanPi(shot.FieldOfView / 360), 1e-4f);
    }

    [Fact]
    public void A_draft_and_an_upscale_have_the_very_same_scene()
    {
        Volume fluid = SceneBench.Fluid(UpAxis.Z, Matrix4x4.CreateRotationZ(0.3f) * Matrix4x4.CreateScale(0.07f));
        IReadOnlyList<Volume> finer = NodeTrial.Run(
            new Upscale { Volume = NodeTrial.Frames(fluid, fluid.Halved()), Factor = 3 },
            lab.Compute.Configure(new RunOptions()));

        IReadOnlyList<Scene> scenes =
            bench.Run(new LoadScene { Volume = NodeTrial.Frames([fluid, fluid.Halved(), .. finer]) });

        Assert.Equal(4, scenes.Count);
        Assert.All(scenes, one => Assert.Equal((scenes[0].Camera, scenes[0].Lights[0]), (one.Camera, one.Lights[0])));
    }

    [Fact]
    public void A_file_with_no_camera_and_no_light_falls_back_and_says_each_once()
    {
        File.WriteAllText(bench.Folder["bare.gltf"], """{ "asset": { "version": "2.0" } }""");
        Volume fluid = SceneBench.Fluid(UpAxis.Y, Matrix4x4.Identity);
        Scene usual = bench.Run(new LoadScene { Volume = NodeTrial.Frames(fluid) })[0];

        Scene scene =
            bench.Run(new LoadScene { Volume = NodeTrial.Frames(fluid, fluid), Path = bench.Folder["bare.gltf"] })[1];

        Assert.Equal((usual.Camera, usual.Lights[0]), (scene.Camera, Assert.Single(scene.Lights)));
        Assert.Collection(
            bench.Warnings, one => Assert.Contains("no camera", one), two => Assert.Contains("no light", two));
    }

    [Fact]
    public void Choices_that_were_left_open_are_told_and_a_wrong_name_lists_the_right_ones()
    {
        LoadScene Named(string name, float brightness = 1) => new()
        {
            Volume = NodeTrial.Numbered((1001, SceneBench.Fluid(UpAxis.Z, Matrix4x4.CreateScale(0.2f)))),
            Path = SceneBench.Sample("portrait keys.gltf"),
            CameraName = name,
            Brightness = brightness,
        };

        bench.Run(Named("", brightness: 1f / 683));

        Assert.Collection(
            bench.Warnings,
            camera => Assert.Contains("'Hero' is used", camera),
            rate => Assert.Matches("At 24 frames a second.*--set trial.frameRate=", rate),
            light => Assert.Contains("--set trial.brightness=683", light));
        Assert.Contains("'Hero', 'Plan'", Assert.Throws<GraphException>(() => bench.Run(Named("Wide"))).Message);
    }

    [Fact]
    public void A_buffer_is_a_declared_input_and_its_absence_a_fault_of_the_graph()
    {
        string scene = bench.Folder["a.gltf"], keys = bench.Folder["portrait keys.bin"];
        File.Copy(SceneBench.Sample("portrait keys.gltf"), scene);
        GraphDocument graph = SceneBench.Graph($"scene.path={scene}", "scene.allowMiss=true");

        Assert.Contains("keys.bin' is missing", Assert.Throws<GraphException>(() => bench.Run(graph)).Message);
        File.Copy(SceneBench.Sample("portrait keys.bin"), keys);
        Assert.Contains(keys, bench.Run(graph).Inputs);
    }

    [Fact]
    public void Lights_by_hand_are_those_that_Blender_exports_and_join_the_files()
    {
        var torch = new PlaceLight
        {
            Kind = LightKind.Spot,
            Strength = 500,
            SpotSize = 60,
            SpotBlend = 0.4f,
            TargetX = 5,
            TargetY = 5,
        };
        var key = new PlaceLight
        {
            Lights = NodeTrial.Constant(NodeTrial.Run(torch)[0]),
            Strength = 3,
            Green = 0.5f,
            Blue = 0.25f,
        };
        var shot = new Shot(new Vector3(5, -30, 5), new Vector3(5), 10, 30, 1);

        Scene scene = bench.Run(new LoadScene
        {
            Volume = NodeTrial.Frames(SceneBench.Fluid(UpAxis.Z, Matrix4x4.Identity)),
            Path = SceneBench.Sample("landscape.glb"),
            Camera = NodeTrial.Constant(shot),
            Lights = NodeTrial.Constant(NodeTrial.Run(key)[0]),
        })[0];

        Assert.Equal(shot with { Up = Vector3.UnitZ }, scene.Camera);
        Assert.Equal(5, scene.Lights.Count);
        Near(scene.Lights[0].Irradiance, scene.Lights[3].Irradiance);
        Assert.Equal(scene.Lights[0].InnerAngle, scene.Lights[3].InnerAngle, 1e-3f);
        Assert.Equal(scene.Lights[0].OuterAngle, scene.Lights[3].OuterAngle, 1e-3f);
        Assert.Equal((new Vector3(5), -Vector3.UnitZ), (scene.Lights[3].Position, scene.Lights[3].Direction));
        Near(scene.Lights[1].Irradiance, scene.Lights[4].Irradiance);
        Assert.Empty(bench.Warnings);
        Assert.Throws<NodeException>(() => NodeTrial.Run(new PlaceLight { X = 0, Y = 0, Z = 0 }));
    }

    [Fact]
    public void The_camera_node_is_orthographic_only_when_asked()
    {
        Assert.Equal(new Shot(5 * Vector3.UnitZ, Vector3.Zero, 0, 30, 1), NodeTrial.Run(new ShotCamera())[0]);
        Assert.Equal(
            7, NodeTrial.Run(new ShotCamera { Orthographic = true, OrthographicHeight = 7 })[0].OrthographicHeight);
    }

    private static Vector3 Forward(Shot shot) => Vector3.Normalize(shot.Target - shot.Eye);

    private static void Near(Vector3 expected, Vector3 actual, float tolerance = 1e-3f) =>
        Assert.True(Vector3.Distance(expected, actual) < tolerance, $"Expected {expected}, and got {actual}.");
}
