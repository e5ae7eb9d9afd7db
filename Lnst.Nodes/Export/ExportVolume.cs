namespace Lnst.Nodes.Export;

/// <summary>A file format for volumes.</summary>
internal enum VolumeFormat
{
    /// <summary>OpenVDB, in the input's place in the world.</summary>
    Vdb,

    /// <summary>NumPy, with the whole domain under the key x.</summary>
    Npz,
}

/// <summary>
/// Writes a file for each frame, on the input's index space. A VDB gets every field under its name, and an npz only
/// the density.
/// </summary>
[Node("export-volume", "Export", Lane = Lane.Io)]
internal sealed class ExportVolume : StoredSinkNode, IHasCost
{
    private FramePaths? paths;

    /// <summary>The volume to write.</summary>
    public required Input<Volume> Volume { get; init; }

    /// <summary>The files' path within the output folder, before the frame number.</summary>
    [Parameter]
    public string Name { get; init; } = "volumes/smoke";

    /// <summary>The file format.</summary>
    [Parameter]
    public VolumeFormat Format { get; init; } = VolumeFormat.Vdb;

    /// <summary>Store VDB values in 16 bits, which halves the size.</summary>
    [Parameter]
    public bool Half { get; init; }

    /// <summary>Write the velocity too, and copy the other grids of an input VDB, such as temperature.</summary>
    [Parameter]
    public bool OtherGrids { get; init; } = true;

    /// <summary>The value of the grid blackbody at a flame's edge: the Blender domain's minimum temperature.</summary>
    [Parameter(Min = 0, Max = 100)]
    public float Ignition { get; init; } = 1.5f;

    /// <summary>The value of the grid blackbody in a full flame: the Blender domain's maximum temperature.</summary>
    [Parameter(Min = 0, Max = 100)]
    public float MaxTemperature { get; init; } = 3;

    /// <inheritdoc/>
    protected override IEnumerable<string> DeclaredOutputs => [FramePaths.Pattern(Name, Extension)];

    private string Extension => Format == VolumeFormat.Vdb ? "vdb" : "npz";

    /// <inheritdoc/>
    public Cost CostOf(FluidSize input, int? frame)
    {
        FluidSize full = input.AtFullSize();
        int channels = input.Fields + input.Paints;
        Estimate vdb =
            full.Stored * new Estimate(0.5, 3.5 * channels) + Estimate.About(OtherGrids ? input.OtherGrids : 0);
        return new(input)
        {
            Work = full.ToEvaluate() + full.Voxels * (12 * channels),
            Written = Format == VolumeFormat.Npz ? full.Stored * new Estimate(0.25, 4) : vdb * (Half ? 0.5 : 1),
        };
    }

    /// <inheritdoc/>
    protected override void Open() => paths = new FramePaths(Context, Name, Extension);

    /// <inheritdoc/>
    protected override IEnumerable<string> FilesOf(int frame) => [paths![frame]];

    /// <inheritdoc/>
    protected override void Write(Frame frame)
    {
        Volume volume = frame.Get(Volume).AtFullSize();
        Context.Gauge(frame.Number, volume);
        ReadOnlySpan<float> density = volume.Stored.Density.Value.Download<float>();
        string path = paths![frame.Number];
        if (Format == VolumeFormat.Npz)
        {
            SmokeWriter.WriteNpz(path, volume.Placement, volume.Region, density, volume.Space.Refinement);
            return;
        }

        SourceInfo? source = volume.SourceInfo;
        string InFile(string name) => source?.FileNames.GetValueOrDefault(name) ?? name;
        SmokeField[] fields = [.. volume.Stored.Fields.Values
            .Where(field => field.Name != Nodes.Volume.DensityName)
            .Select(field => new SmokeField(
                InFile(field.Name), field.Values.Value.Download<float>().ToArray(), field.Kind == FieldKind.Amount))];
        var options = new VdbOptions
        {
            Half = Half,
            OtherGrids = OtherGrids,
            DensityName = InFile(Nodes.Volume.DensityName),
            Velocity = OtherGrids ? source?.DownloadVelocity() : null,
            VelocityScale = source?.VelocityScale?.Invoke(),
            Ignition = Ignition,
            MaxTemperature = MaxTemperature,
        };
        SmokeWriter.WriteVdb(path, volume.Placement, volume.Region, density, fields, options, volume.Space.Refinement);
    }
}
