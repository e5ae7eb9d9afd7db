using System.Collections.Concurrent;
using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace Lnst.Cli.Tests;

/// <summary>An OTLP receiver on a free port of the loopback interface.</summary>
internal sealed class Collector : IDisposable
{
    private const int GrpcPrefix = 5;

    private readonly WebApplication server;

    public Collector(bool grpc = false, int status = StatusCodes.Status200OK)
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(
            IPAddress.Loopback, 0, port => port.Protocols = grpc ? HttpProtocols.Http2 : HttpProtocols.Http1));
        server = builder.Build();
        server.Run(async context =>
        {
            using var body = new MemoryStream();
            await context.Request.Body.CopyToAsync(body);
            Requests.Enqueue((context.Request.Path, new ProtoMessage(body.ToArray()[(grpc ? GrpcPrefix : 0)..])));
            context.Response.StatusCode = status;
            if (!grpc)
                return;
            context.Response.ContentType = "application/grpc";
            context.Response.AppendTrailer("grpc-status", "0");
            await context.Response.Body.WriteAsync(new byte[GrpcPrefix]);
        });
        server.StartAsync().GetAwaiter().GetResult();
    }

    public string Endpoint => server.Urls.Single();

    public ConcurrentQueue<(string Path, ProtoMessage Body)> Requests { get; } = [];

    /// <summary>The ResourceSpans or ResourceMetrics that came to paths with this word in them.</summary>
    public ProtoMessage[] Resources(string signal) =>
        [.. Requests.Where(request => request.Path.Contains(signal)).SelectMany(request => request.Body.At(1))];

    public void Dispose() => ((IDisposable)server).Dispose();
}
