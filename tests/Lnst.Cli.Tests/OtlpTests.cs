using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;

namespace Lnst.Cli.Tests;

/// <summary>The field numbers are those of opentelemetry-proto's trace.proto and metrics.proto.</summary>
public sealed class OtlpTests : IDisposable
{
    private const string Endpoint = "OTEL_EXPORTER_OTLP_ENDPOINT";

    private static readonly string[] OneFrame = ["run", TinyGraph.Name, "--frames", "1"];

    private readonly LnstProcess lnst = TinyGraph.Prepare();

    public OtlpTests()
    {
        lnst.Variables["no_proxy"] = "127.0.0.1";
        // An hour, which is longer than LnstProcess waits.
        lnst.Variables["OTEL_EXPORTER_OTLP_TIMEOUT"] = "3600000";
    }

    public void Dispose() => lnst.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_collector_gets_the_spans_and_the_figures_that_the_record_has(bool grpc)
    {
        using var collector = new Collector(grpc);
        lnst.Variables[Endpoint] = collector.Endpoint;
        if (grpc)
            (lnst.Variables["OTEL_EXPORTER_OTLP_PROTOCOL"], lnst.Variables["OTEL_SERVICE_NAME"]) = ("grpc", "shot12");

        Assert.Equal("", lnst.Run(InkBlot.Run).Succeeded().Error);

        ProtoMessage[] traces = collector.Resources("trace");
        Assert.Equal(grpc ? "shot12" : "lnst", traces[0].At(1).Single().Attribute(1, "service.name"));
        ILookup<string, ProtoMessage> spans = traces.SelectMany(t => t.At(2, 2)).ToLookup(s => s.At(5).Single().Text);
        ProtoMessage[] calls = [.. spans["optimize"].Where(span => span.Attribute(9, "lnst.phase") == "frame")];
        Assert.Equal(2, calls.Length);
        Assert.All(calls, call => Assert.Equal(spans["run"].Single().At(2).Single().Text, call.At(4).Single().Text));

        var metrics = collector.Resources("metrics")[^1].At(2, 2).ToDictionary(metric => metric.At(1).Single().Text);
        ProtoMessage Gauge(string name, string? node) =>
            metrics[name].At(5, 1).Single(point => point.Attribute(7, "lnst.node.id") == node).At(4).Single();
        JsonNode nodes = JsonNode.Parse(File.ReadAllText(lnst.Folder["out/ink-blot/run.json"]))!["nodes"]!;
        double Recorded(string node, string name) => (double)nodes[node]!["measurements"]![name]!["2"]!;
        Assert.Equal(Recorded("optimize", "loss"), Gauge("lnst.measure.loss", "optimize").Double);
        Assert.Equal(Recorded("sample", "particles"), Gauge("lnst.measure.particles", "sample").Double);
        Assert.Equal(0, Gauge("lnst.node.queue.depth", "optimize").Double);
        Assert.InRange(Gauge("lnst.memory.usage", null).Double, 50e6, 5e9);
        ProtoMessage time = metrics["lnst.node.duration"].At(9, 1)
            .Single(point => point.Attribute(9, "lnst.node.id") == "optimize");
        Assert.Equal(2, time.At(4).Single().Fixed64);
        Assert.InRange(time.At(5).Single().Double, 1e-6, (double)nodes["optimize"]!["seconds"]! + 1e-3);
    }

    [Fact]
    public void Frames_from_the_disk_cache_count_as_hits()
    {
        lnst.Run("run", TinyGraph.Name, "--frames", "1-2").Succeeded();
        using var collector = new Collector();
        lnst.Variables["OTEL_EXPORTER_OTLP_METRICS_ENDPOINT"] = $"{collector.Endpoint}/own/metrics";

        Assert.Equal("", lnst.Run("run", TinyGraph.Name).Succeeded().Error);

        long Count(string name) => collector.Resources("metrics")[^1].At(2, 2)
            .Single(metric => metric.At(1).Single().Text == name).At(7, 1)
            .Single(point => point.Attribute(7, "lnst.node.id") == "sim").At(6).Single().Fixed64;

        // The last frame of a run is stored under a name of its own.
        Assert.Equal((1, 2), (Count("lnst.cache.hits"), Count("lnst.cache.misses")));

        // The endpoint of one signal is taken as it is, and turns on no other.
        Assert.Equal(["/own/metrics"], collector.Requests.Select(request => request.Path).Distinct());
    }

    [Theory]
    [InlineData("OTEL_TRACES_EXPORTER", "none", "/v1/metrics", "^$")]
    [InlineData("OTEL_METRICS_EXPORTER", "prometheus", "/v1/traces", "no metrics are sent.*'prometheus'")]
    [InlineData("OTEL_SDK_DISABLED", "TRUE", "", "^$")]
    [InlineData("OTEL_EXPORTER_OTLP_PROTOCOL", "http/json", "", "Use http/protobuf or grpc")]
    public void A_variable_turns_signals_off(string name, string value, string paths, string warning)
    {
        using var collector = new Collector();
        (lnst.Variables[Endpoint], lnst.Variables[name]) = (collector.Endpoint, value);

        Assert.Matches(warning, lnst.Run(OneFrame).Succeeded().Error);
        Assert.Equal(paths, string.Join(' ', collector.Requests.Select(request => request.Path).Distinct()));
    }

    [Fact]
    public void A_collector_that_fails_costs_a_warning()
    {
        using var collector = new Collector(status: 500);
        lnst.Variables[Endpoint] = collector.Endpoint;

        Assert.StartsWith("warning: the collector did not take", lnst.Run(OneFrame).Succeeded().Error);
    }

    [Fact]
    public void A_collector_that_never_answers_is_not_waited_for()
    {
        using var silent = new TcpListener(IPAddress.Loopback, 0);
        silent.Start();
        lnst.Variables[Endpoint] = $"http://{silent.LocalEndpoint}";
        lnst.Variables["LNST_EXIT_WAIT"] = "10";

        Assert.StartsWith("warning: the collector did not take", lnst.Run(OneFrame).Succeeded().Error);
        Assert.True(silent.Pending());
    }

    [Fact]
    public void Unasked_a_run_loads_neither_OpenTelemetry_nor_sockets()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The test reads /proc.");
        string? mapped = null;

        lnst.Watch(["run", TinyGraph.Name, "--set", "length=1000"], (process, line) =>
        {
            if (mapped is not null || !line.Contains("(2 of"))
                return;
            mapped = File.ReadAllText($"/proc/{process.Id}/maps");
            process.Kill();
        });

        Assert.Contains("Lnst.Graph.dll", mapped);
        Assert.DoesNotMatch(@"OpenTelemetry|System\.Net\.(Sockets|Http)", mapped);
    }
}
