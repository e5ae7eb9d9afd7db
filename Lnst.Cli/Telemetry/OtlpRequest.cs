namespace Lnst.Cli.Telemetry;

/// <summary>What the standard OTEL_* variables ask of one signal. Reading them loads no OpenTelemetry code.</summary>
internal sealed class OtlpRequest
{
    private const string Common = "OTEL_EXPORTER_OTLP_";

    private readonly string own;

    private OtlpRequest(string signal) => own = $"{Common}{signal.ToUpperInvariant()}_";

    /// <summary>The specification's default is HTTP, where .NET's is gRPC.</summary>
    public bool IsGrpc => Setting("PROTOCOL")?.Value == "grpc";

    /// <summary>Null unless the signal, traces or metrics, is wanted and can be sent as asked.</summary>
    public static OtlpRequest? For(string signal, TextWriter error)
    {
        OtlpRequest? Refuse((string Name, string Value) variable, string remedy)
        {
            error.WriteLine($"warning: no {signal} are sent, as {variable.Name} is '{variable.Value}'. {remedy}");
            return null;
        }

        if (Read("OTEL_SDK_DISABLED")?.Value.ToLowerInvariant() == "true")
            return null;
        var request = new OtlpRequest(signal);
        if (Read($"OTEL_{signal.ToUpperInvariant()}_EXPORTER") is { } exporter)
        {
            string[] names = exporter.Value.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries);
            if (!names.Contains("otlp"))
                return names is ["none"] ? null : Refuse(exporter, "Lnst has only otlp and none.");
        }
        else if (request.Setting("ENDPOINT") is null)
        {
            return null;
        }

        // The exporter would quietly take its default in place of either.
        if (request.Setting("ENDPOINT") is { } endpoint
            && !(Uri.TryCreate(endpoint.Value, UriKind.Absolute, out Uri? url) && url.Scheme is "http" or "https"))
        {
            return Refuse(endpoint, "Give a URL, as in http://collector:4318.");
        }

        return request.Setting("PROTOCOL") is { Value: not ("grpc" or "http/protobuf") } protocol
            ? Refuse(protocol, "Use http/protobuf or grpc.")
            : request;
    }

    /// <summary>The value of an exporter's setting, if it is given for this signal alone.</summary>
    public string? Own(string setting) => Read(own + setting)?.Value;

    // An empty variable counts as unset.
    private static (string Name, string Value)? Read(string name) =>
        Environment.GetEnvironmentVariable(name)?.Trim() is { Length: > 0 } value ? (name, value) : null;

    private (string Name, string Value)? Setting(string setting) => Read(own + setting) ?? Read(Common + setting);
}
