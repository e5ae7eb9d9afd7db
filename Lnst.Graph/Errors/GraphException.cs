namespace Lnst.Graph;

/// <summary>One thing wrong with a graph: its cause and remedy, and the node it is at, if at any.</summary>
public sealed record GraphFault(string? NodeId, string Message)
{
    /// <summary>The error as one line.</summary>
    public override string ToString() => NodeId is null ? Message : $"node '{NodeId}': {Message}";
}

/// <summary>A graph cannot be read or run as it is written. The message lists every error.</summary>
public sealed class GraphException : Exception
{
    internal GraphException(string? file, IReadOnlyList<GraphFault> errors)
        : base(Describe(file ?? "The graph", errors)) => Faults = errors;

    internal GraphException(string? file, string message)
        : this(file, [new GraphFault(null, message)])
    {
    }

    /// <summary>The errors; never empty.</summary>
    public IReadOnlyList<GraphFault> Faults { get; }

    private static string Describe(string file, IReadOnlyList<GraphFault> errors) => errors.Count == 1
        ? $"{file}: {errors[0]}"
        : $"{file} has {errors.Count} errors:" + string.Concat(errors.Select(e => $"{Environment.NewLine}  {e}"));
}
