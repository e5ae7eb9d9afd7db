namespace Lnst.Graph;

/// <summary>Something that <see cref="RunOptions.Observer"/> is told.</summary>
public abstract record RunEvent;

/// <summary>Every node is open, and work on these frames begins.</summary>
public sealed record RunStarted(IReadOnlyList<int> Frames) : RunEvent;

/// <summary>A node begins a frame. The frame is null for a constant.</summary>
public sealed record NodeStarted(string NodeId, int? Frame) : RunEvent;

/// <summary>
/// A node has done a frame. The value, null for a sink, is alive while the observer runs; to keep a
/// <see cref="Shared"/> one for longer, retain it.
/// </summary>
public sealed record NodeFinished(string NodeId, int? Frame, TimeSpan Elapsed, object? Value) : RunEvent;

/// <summary>How far the run is, after each <see cref="NodeFinished"/>.</summary>
/// <param name="Fraction">The share of node calls that are done, from 0 to 1.</param>
/// <param name="FramesDone">The number of frames that every node has done.</param>
/// <param name="FrameCount">The number of frames in the run.</param>
/// <param name="Remaining">An estimate, once there is something to go by.</param>
public sealed record RunProgress(double Fraction, int FramesDone, int FrameCount, TimeSpan? Remaining) : RunEvent;

/// <summary>A node's report or warning for the user.</summary>
public sealed record NodeMessage(string NodeId, string Text, bool IsWarning) : RunEvent;

/// <summary>A figure that a node measured.</summary>
public sealed record Measurement(string NodeId, int Frame, string Name, double Value) : RunEvent;

/// <summary>A watched node's work in progress. <c>Value</c> makes it, and only while the observer runs.</summary>
public sealed record NodeShown(string NodeId, int Frame, int Step, double Loss, Func<object> Value) : RunEvent;

/// <summary>Tells, before the run starts, under which key a node's results are in the cache.</summary>
/// <param name="NodeId">The node.</param>
/// <param name="Key">For <see cref="ResultCache.Find"/>.</param>
/// <param name="FrameCount">The number of results it gives.</param>
/// <param name="IsReused">Whether they are there already, so that the node will not be called.</param>
public sealed record NodeKeyed(string NodeId, string Key, int FrameCount, bool IsReused) : RunEvent;

/// <summary>Tells, before the run starts, under which key each frame of a wanted node will be in the cache.</summary>
public sealed record NodeStored(string NodeId, IReadOnlyDictionary<int, string> Keys) : RunEvent;

/// <summary>Tells, before the run starts, how many of a node's frames the disk cache spares it.</summary>
/// <param name="NodeId">The node.</param>
/// <param name="Computed">The frames that it will compute.</param>
/// <param name="Restored">The frames that come from the cache, or whose files are already written.</param>
/// <param name="Skipped">The frames that nothing needs.</param>
public sealed record NodeSpared(string NodeId, int Computed, int Restored, int Skipped) : RunEvent;
