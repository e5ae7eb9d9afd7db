using Lnst.Nodes;

namespace Lnst.Cli.Farm;

/// <summary>A farm job: the folder <c>farm</c> within its output folder, which every machine must see.</summary>
internal sealed class Job(string output, Manifest manifest)
{
    public const int MostChunks = 1000;
    public const string Bake = "bake";
    public const string Stylize = "stylize";
    public const string Blend = "blend";

    /// <summary>The absolute path of the output folder.</summary>
    public string Output { get; } = Path.TrimEndingDirectorySeparator(Path.GetFullPath(output));

    public Manifest Manifest { get; } = manifest;

    public string Folder => Path.Combine(Output, "farm");

    public DiskCache Store => new(PathOf("store"), DiskCache.Unlimited) { States = BuiltInStates.Formats };

    /// <summary>The names of the steps, in order.</summary>
    public IEnumerable<string> Steps => [Bake, .. Manifest.Chunks.Select((_, index) => ChunkStep(index + 1)), Blend];

    private string ReceiptPath => PathOf("slurm.json");

    public static string ChunkStep(int number) => $"chunk-{number}";

    /// <summary>The job in an output folder, or null.</summary>
    public static Job? Find(string output)
    {
        string path = Path.GetFullPath(Path.Combine(output, "farm", "job.json"));
        if (!File.Exists(path))
            return null;
        var manifest = JobFile.Read<Manifest>(path);
        return IsSound(manifest) ? new Job(output, manifest) : throw JobFile.Damaged(path);
    }

    public static Job Open(string output) => (output.Length > 0 ? Find(output) : null) ?? throw new UsageException(
        $"there is no farm job in '{output}'. Name the folder that `lnst farm submit` was given as --out.");

    public string PathOf(string relative) => Path.Combine(Folder, relative);

    /// <summary>Null for a step that has not started.</summary>
    public StepRecord? RecordOf(string step) =>
        File.Exists(RecordPath(step)) ? JobFile.Read<StepRecord>(RecordPath(step)) : null;

    public void Record(string step, StepRecord record) => JobFile.Write(RecordPath(step), JobFile.Text(record));

    /// <summary>Null unless Slurm has taken all the steps.</summary>
    public SlurmReceipt? Receipt()
    {
        SlurmReceipt? receipt = File.Exists(ReceiptPath) ? JobFile.Read<SlurmReceipt>(ReceiptPath) : null;
        return receipt is null or { Jobs: [{ Script: not null }, { Script: not null }, { Script: not null }] }
            ? receipt
            : throw JobFile.Damaged(ReceiptPath);
    }

    public void Record(SlurmReceipt receipt) => JobFile.Write(ReceiptPath, JobFile.Text(receipt));

    /// <summary>
    /// Takes the place of any earlier job here. Its store stays, so each step computes only what has changed.
    /// </summary>
    public void Create()
    {
        Directory.CreateDirectory(PathOf("logs"));
        foreach (string record in Directory.GetDirectories(Folder).Select(step => RecordPath(Path.GetFileName(step))))
            File.Delete(record);
        File.Delete(ReceiptPath);
        JobFile.Write(PathOf("job.json"), JobFile.Text(Manifest));
    }

    private static bool IsSound(Manifest manifest)
    {
        IReadOnlyList<Chunk?> chunks = manifest.Chunks;
        try
        {
            var frames = FrameSelection.Parse(manifest.Frames);
            return chunks.Count is > 0 and <= MostChunks
                && manifest.Name.Length > 0 && manifest.Name.All(c => char.IsAsciiLetterOrDigit(c) || c == '-')
                && chunks.All(chunk => chunk is not null && chunk.First <= chunk.From && chunk.From <= chunk.Last
                    && frames.Contains(chunk.From))
                && chunks[0]!.From == frames.Numbers.Min()
                && chunks.Zip(chunks.Skip(1)).All(pair => pair.First!.From <= pair.Second!.From);
        }
        catch (FormatException)
        {
            return false;
        }
    }

    private string RecordPath(string step) => PathOf(Path.Combine(step, "step.json"));
}
