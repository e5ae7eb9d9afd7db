using System.Diagnostics.Tracing;
using System.Globalization;
using Lnst.Cli.Running;
using OpenTelemetry;
using OpenTelemetry.Exporter;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace Lnst.Cli.Telemetry;

/// <summary>Sends the engine's spans and metrics to a collector, which can neither fail a run nor hold it up.</summary>
internal sealed class OtlpExport : IDisposable
{
    private const string Advice = "Check the OTEL_* variables.";

    private readonly TimeSpan usualPatience = ExitWait.Or(3);
    private readonly TimeSpan patienceWhenInterrupted = ExitWait.Or(0.5);
    private readonly FailureWatch failures = new();
    private readonly List<IDisposable> providers = [];
    private readonly List<Action> flushes = [];
    private readonly CancellationToken interruption;

    private OtlpExport(OtlpRequest? traces, OtlpRequest? metrics, CancellationToken interruption)
    {
        this.interruption = interruption;
        string? version = typeof(OtlpExport).Assembly.GetName().Version?.ToString(3);
        ResourceBuilder resource = ResourceBuilder.CreateDefault()
            .AddService("lnst", serviceVersion: version).AddEnvironmentVariableDetector();
        if (traces is not null)
        {
            TracerProvider tracing = Sdk.CreateTracerProviderBuilder().SetResourceBuilder(resource)
                .AddSource(RunTelemetry.SourceName).AddOtlpExporter(options => Apply(traces, options)).Build();
            providers.Add(tracing);
            flushes.Add(() => tracing.Shutdown());
        }

        if (metrics is not null)
        {
            MeterProvider metering = Sdk.CreateMeterProviderBuilder().SetResourceBuilder(resource)
                .AddMeter(RunTelemetry.SourceName).AddOtlpExporter(options => Apply(metrics, options)).Build();
            providers.Add(metering);
            flushes.Add(() => metering.Shutdown());
        }
    }

    /// <summary>Null, with nothing of OpenTelemetry loaded, unless the environment asks for a signal.</summary>
    public static OtlpExport? Start(CancellationToken interruption = default)
    {
        var traces = OtlpRequest.For("traces", Console.Error);
        var metrics = OtlpRequest.For("metrics", Console.Error);
        try
        {
            return traces is null && metrics is null ? null : new OtlpExport(traces, metrics, interruption);
        }
        catch (Exception failure) when (failure is not UsageException)
        {
            Console.Error.WriteLine($"warning: telemetry did not start. {failure.GetBaseException().Message} {Advice}");
            return null;
        }
    }

    public void Dispose()
    {
        // The exporters keep to their own timeouts, so they are left behind on threads that end with the process.
        Task sent = Task.WhenAll(flushes.Select(
            flush => Task.Factory.StartNew(flush, default, TaskCreationOptions.LongRunning, TaskScheduler.Default)));
        TimeSpan patience = interruption.IsCancellationRequested ? patienceWhenInterrupted : usualPatience;
        bool ended = Task.WaitAny([sent], patience) == 0;
        if (ended)
            providers.ForEach(provider => provider.Dispose());
        if (!ended || failures.HasSeenOne)
            Console.Error.WriteLine($"warning: the collector did not take all the telemetry. {Advice}");
        failures.Dispose();
    }

    // The exporter has read the variables that are common to the signals, but not those of its own signal.
    private static void Apply(OtlpRequest request, OtlpExporterOptions options)
    {
        options.Protocol = request.IsGrpc ? OtlpExportProtocol.Grpc : OtlpExportProtocol.HttpProtobuf;
        if (request.Own("ENDPOINT") is { } endpoint)
            options.Endpoint = new Uri(endpoint);
        options.Headers = request.Own("HEADERS") ?? options.Headers;
        if (int.TryParse(request.Own("TIMEOUT"), CultureInfo.InvariantCulture, out int milliseconds))
            options.TimeoutMilliseconds = milliseconds;
    }

    /// <summary>The exporter tells of a failure only through its event source.</summary>
    private sealed class FailureWatch : EventListener
    {
        public bool HasSeenOne { get; private set; }

        protected override void OnEventSourceCreated(EventSource eventSource)
        {
            if (eventSource.Name == "OpenTelemetry-Exporter-OpenTelemetryProtocol")
                EnableEvents(eventSource, EventLevel.Warning);
        }

        protected override void OnEventWritten(EventWrittenEventArgs eventData) => HasSeenOne = true;
    }
}
