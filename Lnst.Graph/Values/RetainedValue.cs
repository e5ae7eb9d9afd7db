namespace Lnst.Graph;

/// <summary>A value together with one reference to it, if it counts references. The default holds nothing.</summary>
internal readonly struct RetainedValue(object? value) : IDisposable
{
    private readonly IDisposable? reference = (value as Shared)?.Retain();

    public object? Value { get; } = value;

    public void Dispose() => reference?.Dispose();
}
