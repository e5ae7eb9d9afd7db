using System.Numerics;
using System.Text.Json.Nodes;
using Lnst.Nodes.Rendering;
using Lnst.Nodes.Scenes;

namespace Lnst.Nodes.Tests;

/// <summary>What happens when the camera does not see the fluid.</summary>
public sealed class SightTests : IDisposable
{
    private static readonly Box Low = new(default, new Int3(2)), High = new(new Int3(4, 2, 12), new Int3(2));

    /// <summary>Sees the top of the domain, with <see cref="High"/> and without <see cref="Low"/>.</summary>
    private static readonly Shot AtTop = new(new Vector3(5, -20, 13), new Vector3(5, 0, 13), 0, 12, 1);

    private readonly Lab lab = new();
    private readonly SceneBench bench = new();

    public void Dispose()
    {
        bench.Dispose();
        lab.Dispose();
    }

    [Fact]
    public void A_cell_is_seen_where_a_projection_matrix_puts_it_in_the_picture()
    {
        float Between(float low, float high) => float.Lerp(low, high, lab.Random.NextSingle());
        Vector3 Point(float reach) => new(Between(-reach, reach), Between(-reach, reach), Between(-reach, reach));
        int seen = 0;
        for (int round = 0; round < 300; round++)
        {
            var shot = new Shot(Point(20), Point(6), 0, Between(20, 70), Between(0.5f, 2))
            {
                Up = Point(1),
                OrthographicHeight = round % 2 == 0 ? Between(10, 30) : null,
            };
            Volume fluid = SceneBench.Fluid(UpAxis.Y, Matrix4x4.CreateFromYawPitchRoll(round, 2 * round, 0));
            var cell = new Int3(lab.Random.Next(10), lab.Random.Next(7), lab.Random.Next(15));
            Tensor mask = zeros(fluid.Box.Shape());
            mask[cell.Z, cell.Y, cell.X] = 1;
            Matrix4x4 lens = shot.OrthographicHeight is { } height
                ? Matrix4x4.CreateOrthographic(height * shot.Aspect, height, 0, 100)
                : Matrix4x4.CreatePerspectiveFieldOfView(shot.FieldOfView * MathF.PI / 180, shot.Aspect, 1e-3f, 100);
            Vector4 clip = Vector4.Transform(
                cell.ToVector() + new Vector3(0.5f),
                fluid.CellsToWorld * Matrix4x4.CreateLookAt(shot.Eye, shot.Target, shot.Up.Value) * lens);
            bool inside = clip.Z > 0 && MathF.Abs(clip.X) < clip.W && MathF.Abs(clip.Y) < clip.W;

            Assert.Equal(inside, new ViewVolume(shot).Sees(fluid, mask.gt(0)));
            Assert.True(!inside || new ViewVolume(shot).Sees(WorldBox.DomainOf(fluid)));
            seen += inside ? 1 : 0;
        }

        Assert.InRange(seen, 60, 240);
    }

    [Theory]
    [InlineData(5, 3, 7, 0, 1, true)]
    [InlineData(5, -9, 7, 0, 1, true)]
    [InlineData(5, -9, 7, 0, -1, false)]
    [InlineData(8, -3, 7, 1, 1, false)]
    public void A_box_is_seen_from_within_and_by_a_narrow_view_but_not_past_its_corner(
        float x, float y, float z, float aheadX, float aheadY, bool seen)
    {
        Vector3 eye = new(x, y, z);
        var sight = new ViewVolume(new Shot(eye, eye + new Vector3(aheadX, aheadY, 0), 0, 5, 1) { Up = Vector3.UnitZ });

        Assert.Equal(seen, sight.Sees(WorldBox.Of(SceneBench.Domain, Matrix4x4.Identity)));
    }

    [Fact]
    public void A_files_camera_that_never_sees_the_domain_is_refused_at_the_first_frame_with_both_places()
    {
        Volume far = SceneBench.Fluid(UpAxis.Z, Matrix4x4.CreateTranslation(0, -100, 0));
        LoadScene Node(bool allow) => new()
        {
            Volume = NodeTrial.Numbered((1003, far), (1004, far)),
            Path = SceneBench.Sample("landscape.glb"),
            CameraName = "Hero",
            AllowMiss = allow,
        };

        NodeException refusal = Assert.Throws<NodeException>(() => bench.Run(Node(allow: false)));

        Assert.Equal(1003, refusal.Frame);
        Assert.Contains("at (3.5506, -3.8785, 1.6862) and looks along (-0.38, 0.92, -0.09)", refusal.Message);
        Assert.Contains("from (0, -100, 0) to (10, -93, 15)", refusal.Message);
        Assert.Equal(2, bench.Run(Node(allow: true)).Count);
        Assert.Contains("no fluid in any frame", bench.Warnings.Last());
    }

    [Fact]
    public void A_files_camera_that_reaches_the_domain_only_after_the_runs_frames_is_not_refused()
    {
        // Only the camera's last place, one unit further along x, has this in view.
        Volume aside = SceneBench.Fluid(
            UpAxis.Z, Matrix4x4.CreateScale(0.01f) * Matrix4x4.CreateTranslation(3.6f, 2.9f, 0));
        LoadScene At(params int[] frames) => new()
        {
            Volume = NodeTrial.Numbered(frames.Select(frame => (frame, aside))),
            Path = SceneBench.Sample("portrait keys.gltf"),
            CameraName = "Plan",
            FrameRate = 25,
        };

        bench.Run(At(1001));
        Assert.Contains("no fluid in any frame", Assert.Single(bench.Warnings));
        bench.Run(At(1001, 1002, 1009));
        Assert.Contains("no fluid in frame 1001", Assert.Single(bench.Warnings));
    }

    [Fact]
    public void A_camera_node_that_looks_away_is_refused_unless_it_has_keys()
    {
        GraphDocument away = Filmed("camera.targetZ=9");
        var keys = JsonNode.Parse("""{ "keys": { "2": 9, "3": 0 } }""");
        GraphDocument turning = away.Edit(json => json["nodes"]!["camera"]!["parameters"]!["targetZ"] = keys);

        Assert.Contains("misses the fluid", Assert.Throws<NodeException>(() => bench.Run(away)).Message);
        bench.Run(turning);
        Assert.Contains("no fluid in frame", Assert.Single(bench.Warnings));
    }

    [Fact]
    public void Fluid_that_is_empty_enters_late_or_leaves_is_warned_of_once()
    {
        Volume empty = SceneBench.Fluid(UpAxis.Z, Matrix4x4.Identity, density: 0);

        Assert.Matches("frame 1,.*is empty", Assert.Single(Watch(empty, Puff(Low), Puff(High))));
        Assert.Matches(
            @"frame 1,.*\(0, 0, 0\) to \(2, 2, 2\)", Assert.Single(Watch(Puff(Low), Puff(High), Puff(Low))));
        Assert.Contains("frame 2,", Assert.Single(Watch(Puff(High), Puff(Low), Puff(Low))));
        Assert.Empty(Watch(Puff(High), Puff(High)));
    }

    [Fact]
    public void A_still_camera_on_an_empty_corner_of_the_fluids_box_is_refused()
    {
        Volume whole = SceneBench.Fluid(UpAxis.Z, Matrix4x4.Identity);
        var corner = new Volume(whole.Space, whole.Box, whole.Placement, Low.Recrop(Puff(Low).Plain, whole.Box));

        Assert.Contains("no fluid in any frame", Assert.Throws<NodeException>(() => Watch(corner, corner)).Message);
    }

    [Fact]
    public void A_camera_that_sees_the_domain_but_not_what_any_file_holds_is_refused_at_the_first_frame()
    {
        using var lab = new Lab();
        var domain = new Box(default, new Int3(64));
        foreach (int frame in (int[])[1, 2, 3])
        {
            SmokeWriter.WriteVdb(bench.Folder[$"in/s.{frame}.vdb"], Placement.Regular(domain, 1), Low,
                Puff(Low).Plain.Download<float>(), new());
        }

        Volume first = lab.Run(new Loaders.LoadSimulation { Path = bench.Folder["in"] })[0];
        var wide = new Volume(first.Space with { Domain = domain }, first.Box, first.Placement, first.Plain)
        {
            SourceInfo = first.SourceInfo,
        };

        Assert.Equal(1, Assert.Throws<NodeException>(() => Watch(wide, wide, wide)).Frame);
    }

    [Fact]
    public void A_resumed_run_remembers_what_was_seen_and_a_farms_chunk_takes_the_bakes_scenes()
    {
        // The ball leaves this narrow view.
        GraphDocument graph = Filmed("camera.x=0.5", "camera.targetX=0.5", "camera.fieldOfView=2");
        var events = new List<RunEvent>();
        var stored = new RunOptions { Store = new DiskCache(bench.Folder["cache"], 1 << 24), Observer = events.Add };
        int Computed() => events.OfType<NodeSpared>().Last(node => node.NodeId == "scene").Computed;
        string Told() => Assert.Single(bench.Warnings);
        bench.Run(graph);
        string unbroken = Told();

        bench.Run(graph, stored with { Frames = FrameSelection.Parse("1-5") });
        bench.Run(graph, stored with { Handover = new Handover { Wanted = ["scene"] } });

        Assert.Equal((2, unbroken), (Computed(), Told()));
        IReadOnlyDictionary<int, string> keys = events.OfType<NodeStored>().Single().Keys;
        var baked = new Dictionary<string, Supply> { ["scene"] = new(frame => [(keys[frame], 1)], _ => "") };
        events.Clear();
        bench.Run(graph, stored with
        {
            Frames = FrameSelection.Parse("5-6"),
            Handover = new Handover { Supplied = baked },
            Observed = ["scene"],
        });
        Assert.Empty(bench.Warnings);
        Assert.Equal((0, 2), (Computed(), events.Count(each => each is NodeFinished { Value: Scene })));
    }

    private static Volume Puff(Box box) => SceneBench.Fluid(UpAxis.Z, Matrix4x4.Identity, box);

    private static GraphDocument Filmed(params string[] settings) => SceneBench.Graph()
        .WithNode("camera", "camera").WithInput("scene", "camera", "camera")
        .WithSettings(BuiltIn.Catalogue, ["camera.y=0.5", "camera.targetY=0.5", .. settings]);

    private string[] Watch(params Volume[] frames)
    {
        bench.Run(new LoadScene { Volume = NodeTrial.Frames(frames), Camera = NodeTrial.Constant(AtTop) });
        return [.. bench.Warnings];
    }
}
