namespace Lnst.Graph;

/// <summary>
/// Hashes all that a node's results depend on. Nothing of the process or of the node's id goes in, so a key means the
/// same in every run and can name a file.
/// </summary>
internal static class ResultKey
{
    public static string Of(Stage stage, IEnumerable<string> feedKeys, RunOptions options) => KeyHash.Of(
    [
        .. OwnParts(stage, options),
        // State, windows and Context.Frames all make a frame's result depend on which others run.
        ("frames", stage.Plan.IsConstant ? "constant" : FrameSelection.Of(stage.Frames)),
        .. stage.Plan.Inputs.Keys.Zip(feedKeys, (input, key) => ($"input {input.Name}", (object)key)),
    ]);

    /// <summary>What a node's results depend on besides its inputs and its frames.</summary>
    public static IEnumerable<(string Name, object Value)> OwnParts(Stage stage, RunOptions options) =>
    [
        ("type", stage.Plan.Type.Name),
        ("version", stage.Plan.Type.Version),
        ("seed", options.Seed),
        ("range", stage.Context.WasAskedForRange ? FormattableString.Invariant($"{stage.Context.Range}") : ""),
        .. stage.Plan.Parameters.Select(entry => ($"parameter {entry.Key.Name}", entry.Value)),
        .. options.HostSettings.Select(setting => ($"host {setting.Key}", (object)setting.Value)),
        .. stage.Context.DeclaredInputs.Distinct().Select(path => ($"file {path}", (object)Stamp(path))),
    ];

    private static string Stamp(string path) =>
        FileStamp.Of(path) is { } file ? FormattableString.Invariant($"{file.Bytes} {file.Modified.Ticks}") : "absent";
}
