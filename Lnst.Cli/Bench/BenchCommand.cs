using System.CommandLine;
using System.Globalization;
using Lnst.Cli.Commands;
using Lnst.Cli.Installation;
using Lnst.Cli.Options;
using Lnst.Cli.Running;

namespace Lnst.Cli.Bench;

internal static class BenchCommand
{
    /// <summary>Stages that take less than this share of a frame on both paths are added up.</summary>
    private const double LeastShare = 0.02;

    private static readonly Argument<string[]> Scenes = new("SCENE")
    {
        Description = $"Any of {string.Join(", ", Scene.All.Select(scene => scene.Name))}. [default: all]",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private static readonly Option<int> Length =
        WholeNumber.Option("--length", "The number of frames. 0 uses each scene's own, 2 to 12.", 0, 0, 1000);

    private static readonly Option<int> Size =
        WholeNumber.Option("--size", "The particle count, as a percentage of the scene's usual count.", 100, 1, 2000);

    private static readonly Option<string> Kernels = new Option<string>("--kernels")
    {
        Description = "The kernels to time. The fused kernels run only on the CPU.",
        DefaultValueFactory = _ => "both",
    }.AcceptOnlyFromAmong("both", "fused", "tensor");

    /// <summary>These go to each run as they were given.</summary>
    private static readonly Option[] PassedOn =
        [GraphArguments.Set, RunArguments.Effort, RunArguments.Device, RunArguments.Threads,
            RunArguments.FramesInFlight];

    public static Command Create()
    {
        var command = new Command("bench", "Measures how fast the shipped graphs run on built-in scenes.")
        {
            Scenes,
        };
        foreach (Option option in (Option[])[Length, Size, Kernels, .. PassedOn])
            command.Add(option);
        command.SetAction(Run);
        return command;
    }

    private static void Run(ParseResult parsed)
    {
        Scene[] scenes = parsed.GetValue(Scenes) is [_, ..] names ? [.. names.Select(Find)] : [.. Scene.All];
        string[] paths = parsed.GetRequiredValue(Kernels) is not "both" and var one ? [one] : ["fused", "tensor"];
        string[] options = [.. PassedOn.SelectMany(option =>
            parsed.GetResult(option)?.Tokens.Select(token => $"{option.Name}={token.Value}") ?? [])];
        using var interruption = new Interruption();
        foreach (Scene scene in scenes)
        {
            int frames = parsed.GetValue(Length) is > 0 and var asked ? asked : scene.Length;
            string folder = Directory.CreateTempSubdirectory("lnst-bench-").FullName;
            try
            {
                List<string> settings = scene.Write(folder, frames, parsed.GetValue(Size) / 100f, interruption.Token);
                GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
                string[] run =
                    ["run", ShippedGraphs.PathOf(scene.Graph), .. settings.Select(s => $"--set={s}"), .. options];
                Timing Time(string path) =>
                    Timing.Of([.. run, "--kernels", path], Path.Combine(folder, path), frames, interruption.Token);
                Report(scene, frames, paths, [.. paths.Select(Time)]);
            }
            finally
            {
                Directory.Delete(folder, recursive: true);
            }
        }
    }

    private static Scene Find(string name) => Scene.All.FirstOrDefault(scene => scene.Name == name)
        ?? throw new UsageException($"There is no scene '{name}'. "
            + Suggestion.For(name, Scene.All.Select(scene => scene.Name), "`lnst bench --help` lists them."));

    private static void Report(Scene scene, int frames, string[] paths, Timing[] timings)
    {
        void Line(string label, IEnumerable<string> cells) =>
            Console.WriteLine($"  {label,-24}{string.Concat(cells.Select(cell => cell.PadLeft(9)))}");
        void Row(string label, Func<Timing, double> figure, string format)
        {
            double[] values = [.. timings.Select(figure)];
            double[] ratio = values is [> 0 and var fused, var tensor] ? [tensor / fused] : [];
            Line(label, values.Select(value => value.ToString(format, CultureInfo.InvariantCulture))
                .Concat(ratio.Select(value => value.ToString("0.0", CultureInfo.InvariantCulture))));
        }

        Console.WriteLine(
            $"{scene.Name}: {timings[0].Particles:N0} particles, {frames} frames, the {scene.Graph} graph, "
            + $"on {timings[0].Compute[..timings[0].Compute.LastIndexOf(',')]}");
        Line("", paths.Length == 2 ? [.. paths, "ratio"] : paths);
        Row("Seconds a frame", timing => timing.Seconds, "0.00");
        string[] large = [.. timings[0].Stages.Keys
            .Where(stage => timings.Any(timing => timing.Stages[stage] >= LeastShare * timing.Seconds))];
        foreach (string stage in large)
            Row($"  {stage}", timing => timing.Stages[stage], "0.00");
        Row("  the rest", timing =>
            timing.Stages.ExceptBy(large, stage => stage.Key).Sum(stage => stage.Value), "0.00");
        Row("Peak memory, MB", timing => timing.PeakBytes / 1e6, "0");
        Console.WriteLine();
    }
}
