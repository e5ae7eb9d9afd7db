namespace Lnst.Graph;

/// <summary>
/// Names each frame of a stage by just what that frame depends on: the node, the frames of its inputs that it sees,
/// and its own frame before if it carries state. So a longer run has the same names for the frames that it shares.
/// </summary>
internal static class FrameKeys
{
    /// <summary>The feeds must have their keys.</summary>
    public static string[] Of(Stage stage, bool isChained, RunOptions options)
    {
        bool seesAll = stage.Context.WasAskedForFrames && stage.Plan.Type.Kind != NodeKind.Sink;
        string node = KeyHash.Of(
        [
            .. ResultKey.OwnParts(stage, options),
            ("build", BuildStamp.Of(stage.Plan.Type.Class.Assembly)),
            ("frames", seesAll ? FrameSelection.Of(stage.Frames) : ""),
        ]);

        string[] keys = new string[stage.Frames.Length];
        for (int index = 0; index < keys.Length; index++)
        {
            (int first, int last) = stage.Windows[index];
            object Seen(Stage feed) => string.Concat(Enumerable.Range(first, last - first + 1).Select(
                seen => (stage.Lacks(feed, seen) ? "-" : "") + feed.Stored!.Keys[stage.IndexIn(feed, seen)]));
            keys[index] = KeyHash.Of(
            [
                ("node", node),
                ("frame", stage.Frames[index]),
                ("window", FrameSelection.Of(stage.Frames[first..(last + 1)])),
                ("last", index == keys.Length - 1),
                ("before", isChained && index > 0 ? keys[index - 1] : ""),
                .. stage.Plan.Inputs.Keys.Zip(stage.Feeds, (input, feed) => ($"input {input.Name}", Seen(feed))),
            ]);
        }

        return keys;
    }

    /// <summary>The name of a frame that other steps of a job supply.</summary>
    public static string Of(IEnumerable<(string Key, float Weight)> entries) =>
        KeyHash.Of(entries.Select(entry => (entry.Key, (object)entry.Weight)));
}
