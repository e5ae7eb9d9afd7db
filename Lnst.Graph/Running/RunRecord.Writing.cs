using System.Reflection;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Lnst.Graph;

public sealed partial class RunRecord
{
    internal static void Write(
        string path, GraphDocument graph, RunOptions options, RunReport report, IReadOnlyList<ResultSet> results,
        string status, string? error, bool durable)
    {
        var record = new JsonObject
        {
            ["version"] = FormatVersion,
            ["status"] = status,
            ["error"] = error,
            ["started"] = report.Started,
            ["seconds"] = Seconds(report.Elapsed),
            ["lnst"] = typeof(RunRecord).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()
                ?.InformationalVersion,
            ["runtime"] = $"{RuntimeInformation.FrameworkDescription}, {RuntimeInformation.RuntimeIdentifier}",
            ["frames"] = FrameSelection.Of(report.Frames).ToString(),
            ["seed"] = options.Seed,
            ["host"] = Object(options.HostSettings.Select(setting => (setting.Key, (JsonNode)setting.Value))),
            ["setup"] = Object(options.Setup.Select(setting => (setting.Key, (JsonNode)setting.Value))),
            ["graphFile"] = graph.FilePath,
            ["graphFolder"] = graph.Folder,
            ["graph"] = JsonObject.Create(graph.Json),
            ["inputs"] = new JsonArray([.. report.Inputs.Select(Input)]),
            ["messages"] = new JsonArray([.. report.Messages.Select(Message)]),
            ["nodes"] = Object(report.Nodes.Select(node => (node.Node.Id, (JsonNode)Node(node, report)))),
            [ResultSet.JsonKey] = JsonSerializer.SerializeToNode(results, ResultSet.Style),
        };
        PendingFile.Replace(path, GraphText.Write(JsonElement.Parse(record.ToJsonString())), durable);
    }

    private static JsonObject Node(NodeReport node, RunReport report) => new()
    {
        ["type"] = node.Node.Type.Name,
        ["version"] = node.Node.Type.Version,
        ["parameters"] = Object(node.Node.Parameters.Select(p => (p.Key.Name, ParameterReader.ToJson(p.Value)))),
        ["framesDone"] = node.FramesDone,
        ["seconds"] = Seconds(node.Busy),
        ["measurements"] = Object(
            from measurement in report.Measurements
            where measurement.NodeId == node.Node.Id
            group (NodeParameter.Spell(measurement.Frame), ParameterReader.ToJson(measurement.Value))
                by measurement.Name into series
            select (series.Key, (JsonNode)Object(series))),
        ["outputs"] = new JsonArray(
            [.. node.Outputs.Select(file => Output(file, report.OutputFolder))]),
    };

    private static JsonNode Output(string path, string folder) =>
        Path.GetRelativePath(folder, path).Replace('\\', '/');

    private static JsonNode Input(string path)
    {
        var input = new JsonObject { ["path"] = path };
        if (FileStamp.Of(path) is { } file)
            (input["bytes"], input["modified"]) = (file.Bytes, file.Modified);
        if (path.StartsWith(AppContext.BaseDirectory, StringComparison.Ordinal))
            input["packaged"] = true;
        return input;
    }

    private static JsonNode Message(NodeMessage message) =>
        new JsonObject { ["node"] = message.NodeId, [message.IsWarning ? "warning" : "report"] = message.Text };

    private static JsonObject Object(IEnumerable<(string Key, JsonNode Value)> members) =>
        new(members.Select(member => KeyValuePair.Create(member.Key, (JsonNode?)member.Value)));

    private static double Seconds(TimeSpan time) => Math.Round(time.TotalSeconds, 3);
}
