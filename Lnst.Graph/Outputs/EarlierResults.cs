using System.Globalization;
using System.Text.RegularExpressions;

namespace Lnst.Graph;

/// <summary>
/// What earlier runs have left in the output folder, and what this run does about it. Results of the same input are
/// replaced. Those of another are moved aside, a whole sequence at a time. What stays among this run's frames is
/// warned of.
/// </summary>
internal sealed partial class EarlierResults
{
    private const string Speaker = "output";
    private const string KeptFolder = "earlier";

    private readonly string folder;
    private readonly string recordPath;
    private readonly ResultSet own;
    private readonly ResultSet[] recorded;
    private readonly bool carriesState;
    private readonly HashSet<string> sequences;

    /// <summary>The files that this run would write over, by their run. Null is a run not on record.</summary>
    private readonly ILookup<ResultSet?, string> replaced;

    /// <summary>The files that stay in this run's sequences, although it does not write them.</summary>
    private readonly ILookup<ResultSet?, string> neighbours;

    private readonly HashSet<string> kept;

    /// <summary>Only looks. The stages must be open, and their duties planned.</summary>
    public EarlierResults(IReadOnlyList<Stage> stages, RunFiles files, RunOptions options, int[] frames)
    {
        (folder, recordPath) = (files.OutputFolder, Path.Join(files.OutputFolder, options.RecordName));
        sequences = [.. stages.SelectMany(stage => FrameFiles(stage, _ => true)).Select(Pattern)];
        own = ResultSet.Of(stages, options, frames, stages.SelectMany(s => files.ClaimedBy(s.Plan.Id)).Select(Name));
        recorded = ResultSet.ReadFrom(recordPath);
        carriesState = stages.Any(stage => stage.Node.StateType is not null);

        var makers = new Dictionary<string, ResultSet>();
        foreach (ResultSet set in recorded)
        {
            foreach (string file in set.Files.OfType<string>())
                makers.TryAdd(file, set);
        }

        HashSet<string> written = [.. own.Files.Select(SequenceOf)];
        string[] present = [.. files.OutputFolders.SelectMany(Directory.GetFiles)
            .Where(path => written.Contains(SequenceOf(Name(path))) && !files.IsInput(path))
            .Select(Name).Order(StringComparer.Ordinal)];

        // The disk cache has found these to be just what this run would write, whoever wrote them.
        IEnumerable<string> intact =
            stages.SelectMany(stage => FrameFiles(stage, action => action == FrameAction.Restore));
        string[] inTheWay = [.. present.Intersect(own.Files).Except(intact)];
        string[] others = [.. present.Except(own.Files)];
        replaced = inTheWay.ToLookup(makers.GetValueOrDefault);

        HashSet<(ResultSet?, string)> clashes = [.. replaced.Where(made => IsForeign(made.Key))
            .SelectMany(made => made.Select(file => (made.Key, SequenceOf(file))))];
        kept = [.. inTheWay.Concat(others)
            .Where(file => clashes.Contains((makers.GetValueOrDefault(file), SequenceOf(file))))];
        neighbours = others.Except(kept).ToLookup(makers.GetValueOrDefault);
    }

    private bool ReplacesOtherSettings =>
        replaced.Any(made => !IsForeign(made.Key) && made.Key!.Settings != own.Settings);

    /// <summary>For the record: this run's results, and those of earlier runs that stay where they are.</summary>
    /// <param name="isComplete">Until then, some of the run's files may still be those that it is to replace.</param>
    public IReadOnlyList<ResultSet> Remaining(bool isComplete) =>
    [
        isComplete || !ReplacesOtherSettings ? own : own with { Settings = "mixed" },
        .. recorded
            .Select(set => set with
            {
                Files = [.. set.Files.Except(own.Files).Where(file => File.Exists(Path.Join(folder, file)))],
            })
            .Where(set => set.Files.Count > 0),
    ];

    /// <summary>Whether a file is to be moved aside, so that writing its successor frees no room.</summary>
    public bool Keeps(string path) => kept.Contains(Name(path));

    /// <summary>Moves other inputs' results aside, and tells the user what the run does to the rest.</summary>
    public void MakeWay(RunJournal journal)
    {
        void Tell(string text, bool isWarning) => journal.Publish(new NodeMessage(Speaker, text, isWarning));

        if (kept.Count > 0)
        {
            string whose = string.Join(" and ", replaced.Select(made => made.Key).Where(IsForeign).Select(Describe));
            Tell($"This run would replace the results of {whose}. They are now in {MoveAside()}. Delete that folder "
                + "if you do not need them, and give each input its own --out.", isWarning: true);
        }

        if (ReplacesOtherSettings)
            Tell("Replacing the results of an earlier run of this input, whose settings or files differed.", false);
        foreach (IGrouping<ResultSet?, string> made in neighbours.Where(made => !IsContinuedBy(made.Key)))
        {
            string remedy = IsForeign(made.Key)
                ? "Delete them, or choose another --out."
                : "Run all the frames in one command, or split them with `lnst farm`, which blends the seams.";
            var frames = FrameSelection.Of(made.Select(FrameOf).OfType<int>().Distinct());
            Tell($"The files of frames {frames} in {folder} are from {Describe(made.Key)}, so the pattern will jump "
                + $"between them and this run's frames {own.Frames}. {remedy}", isWarning: true);
        }
    }

    private static string Pattern(string file) => FrameNumber().Replace(file, "#");

    private static int? FrameOf(string file) => FrameNumber().Match(file) is { Success: true } number
        ? int.Parse(number.Value, CultureInfo.InvariantCulture)
        : null;

    /// <summary>The number just before the extension. A dash is its sign only after another separator.</summary>
    [GeneratedRegex(@"(?:(?<=[_./])-)?(?<![0-9])[0-9]{1,9}(?=\.[^./]*\z)")]
    private static partial Regex FrameNumber();

    private string Name(string path) => Path.GetRelativePath(folder, path).Replace(Path.DirectorySeparatorChar, '/');

    private IEnumerable<string> FrameFiles(Stage stage, Func<FrameAction, bool> chosen) =>
        stage.Node is StoredSinkNode sink
            ? stage.Frames.Where((_, index) => chosen(stage.ActionAt(index))).SelectMany(sink.FilesOf).Select(Name)
            : [];

    /// <summary>A file that is in none of the run's sequences, as an animation, stands for itself.</summary>
    private string SequenceOf(string file) => sequences.Contains(Pattern(file)) ? Pattern(file) : file;

    private bool IsForeign(ResultSet? set) => set is null || !own.SharesInputWith(set);

    /// <summary>Whether a run's frames go on from this one's as if one run had made them all.</summary>
    private bool IsContinuedBy(ResultSet? set) =>
        set?.Settings == own.Settings && (!carriesState || StartsWithOwnFrames(set));

    private bool StartsWithOwnFrames(ResultSet set)
    {
        try
        {
            int[] frames = [.. FrameSelection.Parse(own.Frames).Numbers];
            return FrameSelection.Parse(set.Frames).Numbers.Take(frames.Length).SequenceEqual(frames);
        }
        catch (FormatException)
        {
            return false;
        }
    }

    private string Describe(ResultSet? set) => set switch
    {
        null => "a run that is not on record",
        _ when !IsForeign(set) => "another run",
        { Settings: "" } => "another input",
        _ => $"another input ({string.Join(", ", set.Sources)})",
    };

    /// <summary>Returns the new folder. It gets a copy of the record, if that is these results' own.</summary>
    private string MoveAside()
    {
        string aside = Enumerable.Range(1, int.MaxValue - 1)
            .Select(number => Path.Join(folder, KeptFolder, NodeParameter.Spell(number)))
            .First(path => !Path.Exists(path));
        try
        {
            Directory.CreateDirectory(aside);
            if (recorded is [var latest, ..] && latest.Files.Any(kept.Contains))
                File.Copy(recordPath, Path.Join(aside, Path.GetFileName(recordPath)));
            foreach (string file in kept)
            {
                Directory.CreateDirectory(Path.GetDirectoryName(Path.Join(aside, file))!);
                Rename.Patiently(Path.Join(folder, file), Path.Join(aside, file), blamed: Path.Join(folder, file));
            }

            return aside;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw RunFiles.CannotWrite(aside, failure);
        }
    }
}
