namespace Lnst.Graph;

/// <summary>A run whose nodes are open and whose work is planned, but which has done no frame.</summary>
/// <param name="Nodes">Each after its inputs.</param>
/// <param name="OutputFolder">The absolute path of the output folder.</param>
/// <param name="FramesInFlight">As in <see cref="RunOptions"/>.</param>
public sealed record RunOutline(IReadOnlyList<OpenNode> Nodes, string OutputFolder, int FramesInFlight);

/// <summary>One node of a <see cref="RunOutline"/>.</summary>
/// <param name="Plan">Its id, parameters and inputs.</param>
/// <param name="Node">The open instance.</param>
/// <param name="Frames">Its frames, ascending.</param>
/// <param name="Computed">Those that the disk cache does not spare it.</param>
/// <param name="Window">The most frames that it sees at once.</param>
/// <param name="ExistingOutputs">Finds the files that are there already, and that it will write over.</param>
public sealed record OpenNode(
    PlannedNode Plan,
    Node Node,
    IReadOnlyList<int> Frames,
    IReadOnlyList<int> Computed,
    int Window,
    Func<IReadOnlyList<string>> ExistingOutputs);
