using System.Globalization;
using System.Text.RegularExpressions;

namespace Lnst.Formats;

/// <summary>The files of one folder whose names differ only in the frame number.</summary>
internal sealed partial class FileSequence
{
    private const RegexOptions Invariant = RegexOptions.CultureInvariant;

    private readonly SortedList<int, string> files = [];
    private readonly string? error;

    private FileSequence(string folder, string name, int frame = 1)
    {
        (Folder, Pattern, Stem) = (folder, Path.Combine(folder, name), StemOf(name));
        files[frame] = Pattern;
    }

    private FileSequence(string folder, Subframes subframes)
        : this(folder, subframes.Whole) =>
        error = $"there are files between the whole frames, and subframes are not read. Give the pattern '{Pattern}' "
            + "for the whole frames alone, or number all the files 1, 2, 3 and so on.";

    private FileSequence(string folder, IEnumerable<FrameName> members)
    {
        List<FrameName> names = [.. members.OrderBy(name => name.Frame)];
        string hashes = new('#', names.Min(name => name.Digits.Length));
        Folder = folder;
        Pattern = Path.Combine(folder, names[0].Prefix + hashes + names[0].Suffix);
        Stem = StemOf(names[0].Prefix + names[0].Suffix);
        foreach (FrameName name in names)
        {
            string file = name.Prefix + name.Digits + name.Suffix;
            if (!files.TryAdd(name.Frame, Path.Combine(folder, file)))
            {
                error ??= $"{Path.GetFileName(files[name.Frame])} and {file} are both frame {name.Frame}. "
                    + "Move one away, or give a pattern with the right padding.";
            }
        }
    }

    public string Folder { get; }

    public string Pattern { get; }

    /// <summary>The name in lower case without number, extension and separators at the end: "fluid_data".</summary>
    public string Stem { get; private init; }

    public IList<int> Frames => files.Keys;

    public IList<string> Files => files.Values;

    public string this[int frame] => Find(frame) ?? throw new InvalidFileException(
        Pattern, $"there is no frame {frame}. The files run from {Frames[0]} to {Frames[^1]}.");

    /// <summary>Every sequence in a folder, and every file that belongs to none. The folder may be missing.</summary>
    public static List<FileSequence> In(string folder)
    {
        List<string> names = Names(folder);
        List<Subframes> split = Subframes.Among(names);
        names.RemoveAll(name => split.Exists(family => family.Names.Contains(name)));
        var groups = Group(names);
        var chosen = new HashSet<(string, string)>();
        List<FileSequence> sequences = split.ConvertAll(family => new FileSequence(folder, family));
        foreach (string name in names)
        {
            if (Choose(name, groups) is not { } key)
                sequences.Add(new FileSequence(folder, name));
            else if (chosen.Add(key))
                sequences.Add(new FileSequence(folder, groups[key]));
        }
        return sequences;
    }

    /// <summary>The sequence that a file belongs to, or that a pattern describes.</summary>
    public static FileSequence Open(string path)
    {
        string folder = Path.GetDirectoryName(path)!, name = Path.GetFileName(path);
        List<string> names = Names(folder);
        if (File.Exists(path))
        {
            if (Subframes.Among(names).Find(family => family.Names.Contains(name)) is { } subframes)
                return new(folder, subframes);
            var groups = Group(names.Union([name]));
            return Choose(name, groups) is { } key ? new(folder, groups[key]) : new(folder, name);
        }

        Match mark = FrameMark().Matches(name).LastOrDefault()
            ?? throw Missing(path, "there is no such file or folder.");
        string prefix = name[..mark.Index], suffix = name[(mark.Index + mark.Length)..];
        var pattern = new Regex($"^{Regex.Escape(prefix)}(-?[0-9]{{1,9}})((?i){Regex.Escape(suffix)})$", Invariant);
        List<FrameName> matches = [.. names.Select(other => pattern.Match(other)).Where(match => match.Success)
            .Select(match => new FrameName(prefix, match.Groups[1].Value, match.Groups[2].Value))];
        if (matches.Count == 0)
            throw Missing(path, "no file matches this pattern.");

        // The padding matters only to tell 7 from 0007.
        int width = int.TryParse(mark.Groups[1].Value, CultureInfo.InvariantCulture, out int n) ? n : mark.Length;
        return new(folder, matches.GroupBy(match => match.Frame)
            .Select(same => same.MinBy(match => Math.Abs(match.Digits.Length - width))));
    }

    /// <summary>One file as a sequence, under the number that it has among its neighbours.</summary>
    public static FileSequence Alone(string path)
    {
        FileSequence all = Open(path);
        int frame = all.files.Where(file => file.Value == path).Select(file => file.Key).FirstOrDefault(1);
        return File.Exists(path)
            ? new(all.Folder, Path.GetFileName(path), frame) { Stem = all.Stem }
            : throw new InvalidFileException(path, "a single file is asked for, but this is a pattern.");
    }

    public string? Find(int frame) => files.GetValueOrDefault(frame);

    /// <summary>Refuses a sequence that has more than one file for a frame.</summary>
    public FileSequence Unambiguous() => error is null ? this : throw new InvalidFileException(Pattern, error);

    /// <summary>What was found for the user's input, and how to have only the file that it names.</summary>
    public IEnumerable<string> Notes(string input, Func<string, string> hint)
    {
        yield return files.Count == 1
            ? $"One frame, {Frames[0]}: {Files[0]}"
            : $"{files.Count} frames, {Frames[0]} to {Frames[^1]}: {Pattern}";
        if (files.Count > 1 && File.Exists(input))
            yield return $"Use {hint("single=true")} to read only {Path.GetFileName(input)}.";
        var steps = Frames.Zip(Frames.Skip(1)).ToList();
        var gaps = steps.FindAll(step => step.Second - step.First > 1);
        if (gaps.Count > 1 && steps.DistinctBy(step => step.Second - step.First).Count() == 1)
        {
            yield return $"The frames are {Frames[1] - Frames[0]} apart.";
        }
        else if (gaps.Count > 0)
        {
            IEnumerable<string> missing = gaps.Take(10).Select(gap =>
                gap.Second - gap.First == 2 ? $"{gap.First + 1}" : $"{gap.First + 1} to {gap.Second - 1}");
            yield return $"Missing frames: {string.Join(", ", missing)}{(gaps.Count > 10 ? " and more" : "")}.";
        }
    }

    private static InvalidFileException Missing(string path, string cause)
    {
        List<FileSequence> others = In(Path.GetDirectoryName(path)!).FindAll(other => other.files.Count > 1);
        string list = string.Join(", ", others.Take(8).Select(other => Path.GetFileName(other.Pattern)));
        return new InvalidFileException(path, others.Count > 0 ? $"{cause} Its folder holds {list}." : cause);
    }

    /// <summary>Leaves out hidden files: macOS's "._" companions, and files still being written.</summary>
    private static List<string> Names(string folder) => InvalidFileException.Guard<List<string>>(folder, () =>
        Directory.Exists(folder)
            ? [.. Directory.EnumerateFiles(folder).Select(file => Path.GetFileName(file))
                .Where(name => name[0] != '.').Order(StringComparer.Ordinal)]
            : []);

    private static ILookup<(string, string), FrameName> Group(IEnumerable<string> names)
    {
        List<FrameName> readings = [.. names.SelectMany(FrameName.Readings)];
        var keys = readings.Select(reading => reading.Key).ToHashSet();
        return readings.Select(reading => reading.MayBeNegative && keys.Contains(reading.Negated.Key)
            ? reading.Negated
            : reading).ToLookup(reading => reading.Key);
    }

    /// <summary>
    /// The last number in the name that varies among its neighbours, else the last number. A short one before a padded
    /// one, as in cloud_02_0000, counts the items of a pack.
    /// </summary>
    private static (string, string)? Choose(string name, ILookup<(string, string), FrameName> groups)
    {
        List<(string, string)> keys = [.. FrameName.Readings(name)
            .Select(reading => groups.Contains(reading.Key) ? reading.Key : reading.Negated.Key)
            .Where(key => !NumberFormat().IsMatch(key.Item1) || groups[key].Any(m => m.Frame is not (16 or 32 or 64)))];
        if (keys.Count == 0)
            return null;
        bool padded = groups[keys[0]].All(member => member.Digits is ['0', _, _, _, ..]);
        bool IsItem((string, string) key) => padded && groups[key].All(member => member.Digits.Length <= 2);
        return keys.FirstOrDefault(key => groups[key].Skip(1).Any() && !IsItem(key), keys[0]);
    }

    private static string StemOf(string name) => Extension().Replace(name, "").Trim('.', '_', '-').ToLowerInvariant();

    [GeneratedRegex(@"#+|@+|%0?([0-9]?)d|\$\{?F([0-9]?)\}?")]
    private static partial Regex FrameMark();

    /// <summary>density-f16 and density-f32 are two precisions, not two frames.</summary>
    [GeneratedRegex("[-._](f|fp|float)$")]
    private static partial Regex NumberFormat();

    [GeneratedRegex(@"\.[^.]*(\.(sc|gz))?$", RegexOptions.IgnoreCase | Invariant)]
    private static partial Regex Extension();
}
