using System.Text.Json.Nodes;
using Lnst.Cli.Installation;

namespace Lnst.Cli.Farm;

/// <summary>A job as a template of Open Job Description, revision 2023-09.</summary>
internal static class OpenJdTemplate
{
    private const int LongestValue = 1024;

    /// <summary>
    /// A command's words are format strings, which have no escape for a double brace. So every word that comes from a
    /// path is a job parameter, whose value is taken as it stands. They are not of type PATH: the job's own files name
    /// its inputs by their absolute paths, and mapping only some paths would not help.
    /// </summary>
    public static string Of(StepCommands commands)
    {
        var parameters = new OrderedDictionary<string, string>
        {
            [OwnCommand.Words[0]] = "Lnst",
            [commands.Job.Output] = "Job",
        };
        string Word(string word)
        {
            if (!StepCommands.IsPlain(word))
                parameters.TryAdd(word, $"Argument{parameters.Count - 1}");
            return parameters.TryGetValue(word, out string? name) ? Reference($"Param.{name}") : word;
        }

        JsonObject Step(string name, string? after, params string[] more)
        {
            string[] words = [.. commands.Of(name).Select(Word), .. more];
            var step = new JsonObject { ["name"] = name };
            if (after is not null)
                step["dependencies"] = new JsonArray(new JsonObject { ["dependsOn"] = after });
            var action = new JsonObject
            {
                ["command"] = words[0],
                ["args"] = new JsonArray([.. words[1..].Select(word => JsonValue.Create(word))]),
                ["cancelation"] = new JsonObject { ["mode"] = "NOTIFY_THEN_TERMINATE", ["notifyPeriodInSeconds"] = 5 },
            };
            step["script"] = new JsonObject { ["actions"] = new JsonObject { ["onRun"] = action } };
            return step;
        }

        JsonObject stylize = Step(Job.Stylize, Job.Bake, "--chunk", Reference("Task.Param.Chunk"));
        string range = $"1-{commands.Job.Manifest.Chunks.Count}";
        stylize["parameterSpace"] = new JsonObject
        {
            ["taskParameterDefinitions"] =
                new JsonArray(new JsonObject { ["name"] = "Chunk", ["type"] = "INT", ["range"] = range }),
        };
        var steps = new JsonArray(Step(Job.Bake, null), stylize, Step(Job.Blend, Job.Stylize));
        return JobFile.Text(new JsonObject
        {
            ["specificationVersion"] = "jobtemplate-2023-09",
            ["name"] = commands.Job.Manifest.Name,
            ["parameterDefinitions"] = new JsonArray([.. parameters.Select(pair => Parameter(pair.Value, pair.Key))]),
            ["steps"] = steps,
        });
    }

    private static string Reference(string name) => "{{" + name + "}}";

    private static JsonObject Parameter(string name, string value) => value.Length <= LongestValue
        ? new JsonObject { ["name"] = name, ["type"] = "STRING", ["default"] = value }
        : throw new UsageException($"OpenJD takes at most {LongestValue} characters in a path. Shorten {value}");
}
