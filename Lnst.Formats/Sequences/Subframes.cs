using System.Globalization;
using System.Text.RegularExpressions;

namespace Lnst.Formats;

/// <summary>Files whose frame numbers have fractions, as in s.1.0.vdb, s.1.5.vdb, s.2.0.vdb.</summary>
/// <param name="Names">All of the files.</param>
/// <param name="Whole">Those at whole frames.</param>
internal sealed partial record Subframes(HashSet<string> Names, List<FrameName> Whole)
{
    private const int MostSteps = 32;

    /// <summary>Every such family among a folder's names.</summary>
    public static List<Subframes> Among(IEnumerable<string> names) =>
    [
        .. names.Select(name => Decimal().Match(name))
            .Where(match => match.Success && !FrameName.IsTag(match.Groups["prefix"].Value))
            .GroupBy(match => (match.Groups["prefix"].Value, match.Groups["extension"].Value))
            .Where(family => family.DistinctBy(match => match.Groups["whole"].Value).Skip(1).Any())
            .Where(family => DividesEvenly([.. family.Select(match => match.Groups["fraction"].Value).Distinct()]))
            .Select(family => new Subframes(
                [.. family.Select(match => match.Value)],
                [.. family.Where(match => Value(match.Groups["fraction"].Value) == 0).Select(AtWholeFrame)])),
    ];

    /// <summary>Whether n fractions are 0/n to (n-1)/n. The frames of wedges, as in s.1.0001.vdb, are not.</summary>
    private static bool DividesEvenly(List<string> fractions) => fractions.Count is > 1 and <= MostSteps
        && fractions.Select(Value).Order().Index().All(step =>
            Math.Abs(step.Item - (double)step.Index / fractions.Count) < (step.Index == 0 ? double.Epsilon : 0.01));

    private static double Value(string fraction) => double.Parse("0" + fraction, CultureInfo.InvariantCulture);

    private static FrameName AtWholeFrame(Match match) => new(
        match.Groups["prefix"].Value,
        match.Groups["whole"].Value,
        match.Groups["fraction"].Value + match.Groups["extension"].Value);

    [GeneratedRegex(
        @"^(?<prefix>.*?)(?<![0-9])(?<whole>[0-9]{1,9})(?<fraction>\.[0-9]{1,9})?(?<extension>(\.\p{L}+)+)$")]
    private static partial Regex Decimal();
}
