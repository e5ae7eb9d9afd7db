using System.CommandLine;
using System.Text.Json.Nodes;
using Lnst.Cli.Installation;
using Lnst.Cli.Options;
using Lnst.Cli.Plugins;
using Lnst.Cli.Running;

namespace Lnst.Cli.Commands;

internal static class StylizeCommand
{
    private static readonly Argument<string> Input = new("INPUT")
    {
        Description = "The cache: a folder, any one file of a sequence, or a pattern with ####, %04d or $F4.",
    };

    private static readonly Option<string> Style = new("--style")
    {
        Description = "The picture to take the style from: PNG, JPEG, WebP, TIFF, TGA, HDR or OpenEXR.",
        HelpName = "IMAGE",
        Required = true,
    };

    private static readonly Option<string> Velocity = new("--velocity")
    {
        Description = "The smoke's velocity, where it is in other files than the density.",
        HelpName = "PATH",
    };

    private static readonly Option<string> Look = OneOf.Option(
        "--look",
        "lit, fire and surface put the style into a lit render of smoke, fire or a liquid. paper is the paper's look. "
        + "[default: paper, or with --scene the one that suits the cache]",
        Looks.Names);

    private static readonly Option<string> Scene = new("--scene")
    {
        Description = "The shot's camera and lights, as a .gltf or .glb file.",
        HelpName = "FILE",
    };

    private static readonly Option<string> SaveGraph = new("--save-graph")
    {
        Description = "Runs nothing, but writes the graph with these settings to a new file, for `lnst edit` or `run`.",
        HelpName = "FILE.lnst",
    };

    public static Command Create()
    {
        var command = new Command("stylize", "Gives a cache the style of a picture, with the graph for what it holds.")
        {
            Input,
            Style,
            Velocity,
            Look,
            Scene,
            SaveGraph,
        };
        RunArguments.AddTo(command);
        command.SetAction(parsed =>
        {
            GraphPlan plan = Compile(parsed);
            if (parsed.GetValue(SaveGraph) is { } file)
            {
                Save(plan.Document, NotEmpty(file, SaveGraph.Name), parsed);
                return;
            }

            if (parsed.GetValue(Look) is null && parsed.GetValue(Scene) is null)
            {
                (parsed.GetValue(ProgressOption.Option) == "json" ? Console.Error : Console.Out).WriteLine(
                    "This is the paper's unlit look. For a style that holds in a lit render, see --look and --scene.");
            }

            RunArguments.Run(plan, parsed);
        });
        return command;
    }

    private static GraphPlan Compile(ParseResult parsed)
    {
        string input = NotEmpty(parsed.GetRequiredValue(Input), Input.Name);
        List<string> settings = [$"input={input}", $"style={NotEmpty(parsed.GetRequiredValue(Style), Style.Name)}"];
        if (parsed.GetValue(Velocity) is { } velocity)
            settings.Add($"velocity={NotEmpty(velocity, Velocity.Name)}");
        string? scene = parsed.GetValue(Scene);
        if (scene is not null)
            settings.Add($"scene={NotEmpty(scene, Scene.Name)}");

        string graph = Looks.GraphFor(parsed.GetValue(Look), input, hasScene: scene is not null);
        settings.AddRange(parsed.GetValue(GraphArguments.Set) ?? []);
        return GraphArguments.Compile(ShippedGraphs.PathOf(graph), settings, PluginOption.Catalogue(parsed));
    }

    private static void Save(GraphDocument graph, string file, ParseResult parsed)
    {
        if (Path.Exists(file))
            throw new UsageException($"{SaveGraph.Name}: {file} exists already. Delete it, or give another name.");
        SavedOptions saved = graph.SavedOptions;
        string path = Path.GetFullPath(file), folder = Path.GetDirectoryName(path)!;
        string results = RunArguments.OutputFolder(parsed, Path.GetFileNameWithoutExtension(path), saved);
        var options = new JsonObject
        {
            ["quality"] = RunArguments.QualityOf(parsed, saved).ToString().ToLowerInvariant(),
            ["out"] = Path.GetRelativePath(folder, results).Replace(Path.DirectorySeparatorChar, '/'),
            ["seed"] = RunArguments.SeedOf(parsed, saved),
        };
        if (RunArguments.FramesOf(parsed, saved) is { } frames)
            options["frames"] = frames.ToString();
        Directory.CreateDirectory(folder);
        graph.MovedTo(PluginOption.Catalogue(parsed), folder).Edit(json => json[SavedOptions.Key] = options).Save(path);
        Console.WriteLine($"Wrote {path}.");
    }

    // An unset shell variable would otherwise run the graph's built-in stand-in.
    private static string NotEmpty(string path, string name) =>
        string.IsNullOrWhiteSpace(path) ? throw new UsageException($"{name} is empty. Give a path.") : path;
}
