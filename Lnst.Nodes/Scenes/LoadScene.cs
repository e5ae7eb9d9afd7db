using System.Numerics;
using Lnst.Nodes.Loaders;
using Lnst.Nodes.Rendering;
using Lnst.Nodes.Viewing;

namespace Lnst.Nodes.Scenes;

/// <summary>
/// The camera and lights of your shot, from a glTF file or from Camera and Light nodes. Where there are none, a camera
/// frames the fluid from the front, under a sun.
/// </summary>
/// <remarks>
/// It is stored for the sake of its state, which lets a resumed run and a farm's chunks judge the camera as one
/// unbroken run does.
/// </remarks>
[Node("scene", "Rendering", Title = "Scene", Lane = Lane.Io)]
internal sealed class LoadScene : StoredSequentialNode<Scene, Visibility>, IHasGizmo, IHasCost
{
    private const double UsualRate = 24;

    /// <summary>Less light than this leaves smoke black. Blender's Unitless mode gives a 683rd of the truth.</summary>
    private const float Dim = 0.05f;

    private SceneFile? file;

    /// <summary>The unstylized fluid, which tells where it is and which way is up.</summary>
    public required Input<Volume> Volume { get; init; }

    /// <summary>A camera to use in place of the file's.</summary>
    public Input<Shot>? Camera { get; init; }

    /// <summary>Lights to add to the file's.</summary>
    public Input<Lights>? Lights { get; init; }

    /// <summary>A .gltf or .glb file with cameras and lights. It may be empty.</summary>
    [Parameter(Path = PathKind.File)]
    public string Path { get; init; } = "";

    /// <summary>The name of the file's camera to look through. Empty takes the first.</summary>
    [Parameter]
    public string CameraName { get; init; } = "";

    /// <summary>The frame rate that the file was exported at. 0 tells it from the keys, or else takes 24.</summary>
    [Parameter(Min = 0, Max = 1000, Unit = "frames per second")]
    public float FrameRate { get; init; }

    /// <summary>The cache's frame at which the file's time is 0. Blender's is 0, wherever its range starts.</summary>
    [Parameter(Min = -1e6, Max = 1e6)]
    public int FirstFrame { get; init; }

    /// <summary>The up axis of the fluid's world, to which the file's Y is turned. Auto follows the fluid.</summary>
    [Parameter]
    public UpAxis Up { get; init; } = UpAxis.Auto;

    /// <summary>Multiplies the file's lights. Use 683 for a file whose lights are not in lux and candela.</summary>
    [Parameter(Min = 0, Max = 1e6)]
    public float Brightness { get; init; } = 1;

    /// <summary>How far above the horizon the camera is, where none is given. A 2D fluid is seen level.</summary>
    [Parameter(Min = -89, Max = 89, Unit = "degrees")]
    public float Elevation { get; init; }

    /// <summary>The strength of the sun that shines where no light is given.</summary>
    [Parameter(Min = 0, Max = 1e6)]
    public float Sun { get; init; } = Framing.SunStrength;

    /// <summary>
    /// Runs even if the camera misses the fluid, as it may in a part of a shot, or if the domain moves.
    /// </summary>
    [Parameter]
    public bool AllowMiss { get; init; }

    /// <inheritdoc/>
    protected override IEnumerable<Port> Basis => new Port?[] { Volume, Camera, Lights }.OfType<Port>();

    private SceneFile? File => Path.Length == 0 ? null : file ??= SceneFile.Read(Path);

    private SceneCamera? FileCamera => Camera is not null
        ? null
        : File?.Cameras.FirstOrDefault(camera => CameraName.Length == 0 || camera.Name == CameraName);

    private string CameraNames => string.Join(", ", File!.Cameras.Select(camera => $"'{camera.Name}'"));

    /// <inheritdoc/>
    public Cost CostOf(FluidSize input, int? frame) =>
        new(FluidSize.None with { View = (Elevation, IsOwn: Path.Length > 0 || Camera is not null) });

    /// <inheritdoc/>
    public Gizmo GizmoIn(Viewport viewport) => new() { Lines = viewport.Scene };

    /// <inheritdoc/>
    protected override IEnumerable<string> Validate()
    {
        if (Path.Length > 0 && FileErrors.Of(() => File!).ToArray() is [_, ..] faults)
            return faults;
        return CameraName.Length == 0 || Camera is not null || FileCamera is not null ? []
            : File is null ? [$"There is no file to take camera '{CameraName}' from. Use {Hint("path=FILE")} too."]
            : File.Cameras.Count == 0 ? [$"{Path} has no camera '{CameraName}', nor any other. Export the cameras."]
            : [$"{Path} has no camera '{CameraName}', but {CameraNames}. Use {Choosing(0)} or another of them."];
    }

    /// <inheritdoc/>
    protected override void Open()
    {
        if (File is null)
            return;
        foreach (string buffer in File.BufferFiles)
            Context.DeclareInput(buffer);
        foreach (string warning in File.Warnings)
            Context.Warn($"{Path}: {warning}");
        if (Camera is null && File.Cameras.Count == 0)
            Context.Warn($"{Path} has no camera, so the fluid is seen from the front. In Blender, tick Cameras.");
        if (Camera is null && File.Cameras.Count > 1 && CameraName.Length == 0)
            Context.Warn($"Of the cameras {CameraNames}, '{FileCamera!.Name}' is used. Use {Choosing(1)} for another.");
        if (Lights is null && File.Lights.Count == 0)
        {
            Context.Warn($"{Path} has no light, so a sun shines from the camera's upper right. In Blender, tick "
                + "Punctual Lights. Area lights are not exported.");
        }

        ReportTiming(File);
    }

    /// <inheritdoc/>
    protected override (Scene Result, Visibility State) Process(Frame frame, Visibility? previous)
    {
        Volume volume = frame.Get(Volume);
        Scene scene = Compose(frame);
        var sight = new ViewVolume(scene.Camera);
        if (previous is null)
        {
            RefuseMiss(frame, sight);
            WarnIfDim(scene, WorldBox.DomainOf(volume));
        }

        // A moving camera may well be elsewhere in the frames of one run.
        bool mayMiss = AllowMiss || (Camera is null ? FileCamera?.Motion.KeyTimes.Any() != false : !Camera.IsConstant);
        return (scene, (previous ?? Visibility.None).With(frame.Number, volume, sight, mayMiss, Context));
    }

    /// <inheritdoc/>
    protected override void Save(Scene result, Visibility state, EntryWriter entry)
    {
        entry.Write(state.Seen);
        entry.Write(state.Missed);
    }

    /// <inheritdoc/>
    protected override (Scene Result, Visibility State) Restore(Frame frame, EntryReader entry) =>
        (Compose(frame), new Visibility(entry.Read<bool>(), entry.Read<bool>()));

    private string Choosing(int camera) => Hint($"cameraName={File!.Cameras[camera].Name}");

    private SceneMapping PlaybackIn(UpAxis up) =>
        new(FrameRate > 0 ? FrameRate : File?.FrameRate ?? UsualRate, FirstFrame, up);

    private SceneMapping PlaybackFor(Volume volume) => PlaybackIn(Up == UpAxis.Auto ? Framing.WorldUp(volume) : Up);

    private Scene Compose(Frame frame)
    {
        Volume volume = frame.Get(Volume);
        SceneMapping playback = PlaybackFor(volume);
        Shot shot = frame.Find(Camera) ?? (FileCamera is { } camera
            ? playback.ShotOf(camera, frame.Number, WorldBox.DomainOf(volume))
            : Framing.FrontView(volume, playback.Up, volume.Space.IsFlat ? 0 : Elevation));
        shot = shot with { Up = shot.Up ?? playback.Up.ToVector() };

        // A sun that rose with the fallback camera would leave the fluid's front in shadow.
        Shot lit = Camera is null && FileCamera is null ? Framing.FrontView(volume, playback.Up) : shot;
        Light[] lights =
        [
            .. (File?.Lights ?? []).Select(light => playback.LightOf(light, frame.Number, Brightness)),
            .. frame.Find(Lights)?.All ?? [],
        ];
        return new Scene(shot, lights.Length > 0 ? lights : [Framing.KeyLight(lit, Sun)], playback.Up.ToVector());
    }

    private void ReportTiming(SceneFile played)
    {
        float[] times =
            [.. played.Lights.SelectMany(light => light.Motion.KeyTimes), .. FileCamera?.Motion.KeyTimes ?? []];
        if (times.Length == 0)
            return;
        SceneMapping playback = PlaybackIn(Up);
        var (first, last) = (playback.FrameAt(times.Min()), playback.FrameAt(times.Max()));
        string timing = FormattableString.Invariant(
            $"At {playback.FrameRate:0.###} frames a second, the scene's keys span frames {first} to {last}.");
        if (FrameRate == 0 && played.FrameRate is null)
            Context.Warn($"{timing} The file tells no rate. Use {Hint("frameRate=25")} or the like if that is wrong.");
        else
            Context.Report(timing);
    }

    /// <summary>Refuses a camera that is known to see none of the fluid, now or at any other frame.</summary>
    private void RefuseMiss(Frame frame, ViewVolume sight)
    {
        Volume volume = frame.Get(Volume);
        WorldBox domain = WorldBox.DomainOf(volume), reach = WorldBox.ReachOf(volume);
        SceneMapping playback = PlaybackFor(volume);
        bool MaySeeAnotherTime() => FileCamera is { } camera
            ? playback.ShotsOf(camera, domain).Any(shot => new ViewVolume(shot).Sees(reach))
            : Camera is not { IsConstant: true };
        if (AllowMiss || sight.Sees(reach) || MaySeeAnotherTime())
            return;

        string remedy = FileCamera is null
            ? "Move the camera or its target."
            : $"Check that '{FileCamera.Name}' is the right camera ('cameraName'), that the cache was not moved or "
                + $"scaled in the scene, and that {playback.Up} is up in the cache's world ('up').";
        throw new NodeException(
            $"The camera misses the fluid. {Visibility.Whereabouts(sight, "the fluid", reach)} {remedy} "
            + $"Use {Hint("allowMiss=true")} if the domain itself moves into view later.");
    }

    private void WarnIfDim(Scene scene, WorldBox domain)
    {
        float Received(Light light) => MathF.Max(light.Irradiance.X, MathF.Max(light.Irradiance.Y, light.Irradiance.Z))
            / (light.Kind == LightKind.Sun ? 1 : Vector3.DistanceSquared(light.Position, domain.Centre));
        if (scene.Lights.Sum(Received) is < Dim and var total)
        {
            Context.Warn(FormattableString.Invariant($"The lights give the fluid as much as a sun of {total:G2}, ")
                + "which leaves it nearly black. Raise their strength; or if the file's lights are not in lux and "
                + $"candela, as with Blender's Unitless mode, use {Hint("brightness=683")} instead.");
        }
    }
}
