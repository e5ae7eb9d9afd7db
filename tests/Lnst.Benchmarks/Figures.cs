using System.Text.RegularExpressions;
using Lnst.Formats;

namespace Lnst.Benchmarks;

/// <summary>Runs the studies, and rewrites their tables between the markers in docs/developing/method.md.</summary>
internal static class Figures
{
    public static void Run(IReadOnlyCollection<string> only)
    {
        var compute = Compute.Create("cpu", 0);
        var studies = new Studies(graph => graph);
        string Table(string heading, Dictionary<string, Experiment> runs, params string[] columns) => Markdown(
            [heading, .. columns],
            runs.Select(run => (run.Key, run.Value.Run(compute))).Select(row =>
                (row.Key,
                    columns.Select(column => column == "seconds" ? row.Item2.SecondsPerFrame : row.Item2[column]))));
        string Mixing()
        {
            Findings found = studies.Mixing.Run(compute);
            return Markdown(
                ["Jet", "cells", "spirals"], [.. new[] { ("Styled with cells", 'A'), ("Styled with spirals", 'B') }
                .Select(
                    jet => (jet.Item1, "AB".Select(style => found.Series("style", $"score{jet.Item2}{style}")[^1])))]);
        }

        Dictionary<string, Func<string>> tables = new()
        {
            ["sphere"] = () => Table("Run", studies.Sphere, "style", "flicker"),
            ["schedules"] = () => Table("Schedule", studies.Schedules, "seconds", "style", "flicker"),
            ["density"] = () => Table("Weight", studies.DensityRegulariser, "mass", "style"),
            ["position"] = () => Table("Weight", studies.PositionRegulariser, "crowding", "style"),
            ["resimulation"] = () => Table("Strategy", studies.Resimulation, "psnr"),
            ["mixing"] = Mixing,
        };
        string page = Path.Combine(Experiment.GraphFolder(), "..", "docs", "developing", "method.md");
        foreach (var (name, make) in tables.Where(table => only.Count == 0 || only.Contains(table.Key)))
        {
            string table = make();
            Console.WriteLine($"{name}\n{table}");
            string text = Regex.Replace(
                File.ReadAllText(page), $"(?s)(?<=<!-- {name} -->\n).*?(?=<!-- end -->)", _ => table);
            AtomicFile.Write(page, file => file.Write(System.Text.Encoding.UTF8.GetBytes(text)));
        }
    }

    private static string Markdown(string[] headings, IEnumerable<(string Name, IEnumerable<double> Values)> rows)
    {
        static string Line(IEnumerable<string> cells) => $"| {string.Join(" | ", cells)} |\n";
        static string Cell(double value) =>
            value >= 100 ? "exact" : FormattableString.Invariant($"{Math.Round(value, value < 0.1 ? 3 : 2):0.00#}");
        return Line(headings) + Line(headings.Select(_ => "---"))
            + string.Concat(rows.Select(row => Line([row.Name, .. row.Values.Select(Cell)])));
    }
}
