using System.Globalization;
using System.Text.RegularExpressions;

namespace Lnst.Graph;

/// <summary>A set of frame numbers, written as <c>1-100x2,120</c>.</summary>
public sealed partial class FrameSelection
{
    private readonly IReadOnlyList<FrameRange> stretches;

    private FrameSelection(IReadOnlyList<FrameRange> stretches) => this.stretches = stretches;

    /// <summary>The selected frames, in the order written.</summary>
    public IEnumerable<int> Numbers => stretches.SelectMany(s => Enumerable.Sequence(s.First, s.Last, s.Step));

    /// <summary>Reads numbers and ranges with an optional step, separated by commas.</summary>
    /// <exception cref="FormatException">The text is anything else.</exception>
    public static FrameSelection Parse(string text) => new([.. text.Split(',').Select(ParseStretch)]);

    /// <summary>The selection of exactly these frames, with evenly spaced ones gathered into ranges.</summary>
    public static FrameSelection Of(IEnumerable<int> frames)
    {
        int[] sorted = [.. frames.Distinct().Order()];
        var stretches = new List<FrameRange>();
        for (int first = 0, last; first < sorted.Length; first = last + 1)
        {
            int step = first + 1 < sorted.Length ? sorted[first + 1] - sorted[first] : 1;
            last = first;
            while (last + 1 < sorted.Length && sorted[last + 1] - sorted[last] == step)
                last++;
            // "3,9" reads better than "3-9x6".
            if (step > 1 && last == first + 1)
                last = first;
            stretches.Add(new FrameRange(sorted[first], sorted[last], step));
        }

        return new FrameSelection(stretches);
    }

    /// <summary>Whether the frame is selected.</summary>
    public bool Contains(int frame) =>
        stretches.Any(s => frame >= s.First && frame <= s.Last && ((long)frame - s.First) % s.Step == 0);

    /// <summary>The text that <see cref="Parse"/> reads.</summary>
    public override string ToString() => string.Join(',', stretches);

    private static FrameRange ParseStretch(string text)
    {
        Match match = StretchSyntax().Match(text);
        if (!match.Success)
            throw new FormatException($"'{text}' is not a frame or a range. Write frames as 7, 1-100 or 1-100x2,120.");

        int Number(int group, int absent) => match.Groups[group] is { Success: true } digits
            ? int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture)
            : absent;
        int first = Number(1, absent: 0);
        var stretch = new FrameRange(first, Number(2, absent: first), Number(3, absent: 1));
        if (stretch.Last < stretch.First)
            throw new FormatException($"The range '{text}' runs backwards. Put the lower frame first.");
        return stretch.Step > 0 ? stretch : throw new FormatException($"The step in '{text}' must be 1 or more.");
    }

    [GeneratedRegex(@"^\s*(-?[0-9]{1,9})(?:\s*-\s*(-?[0-9]{1,9})(?:\s*[xX]\s*([0-9]{1,9}))?)?\s*$")]
    private static partial Regex StretchSyntax();

    private readonly record struct FrameRange(int First, int Last, int Step)
    {
        public override string ToString() =>
            First == Last ? First.ToString(CultureInfo.InvariantCulture)
            : Step == 1 ? string.Create(CultureInfo.InvariantCulture, $"{First}-{Last}")
            : string.Create(CultureInfo.InvariantCulture, $"{First}-{Last}x{Step}");
    }
}
