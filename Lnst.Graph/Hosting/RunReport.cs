namespace Lnst.Graph;

/// <summary>What a run did.</summary>
/// <param name="Started">When it began.</param>
/// <param name="Elapsed">How long it took on the wall clock.</param>
/// <param name="Frames">The frames it processed, ascending.</param>
/// <param name="Nodes">The nodes that ran, each after its inputs.</param>
/// <param name="Messages">Their reports and warnings.</param>
/// <param name="Measurements">The last value of each of their figures at each frame.</param>
/// <param name="Inputs">The files declared as read.</param>
/// <param name="OutputFolder">The absolute path of the output folder.</param>
public sealed record RunReport(
    DateTimeOffset Started,
    TimeSpan Elapsed,
    IReadOnlyList<int> Frames,
    IReadOnlyList<NodeReport> Nodes,
    IReadOnlyList<NodeMessage> Messages,
    IReadOnlyList<Measurement> Measurements,
    IReadOnlyList<string> Inputs,
    string OutputFolder);

/// <summary>What one node did.</summary>
/// <param name="Node">The node.</param>
/// <param name="FramesDone">The number of frames it did; 1 for a constant.</param>
/// <param name="Busy">The time in all its calls, Open and Finish included.</param>
/// <param name="Outputs">The absolute paths of the files it wrote.</param>
public sealed record NodeReport(PlannedNode Node, int FramesDone, TimeSpan Busy, IReadOnlyList<string> Outputs);
