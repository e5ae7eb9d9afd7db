namespace Lnst.Graph;

/// <summary>What a host decides about a run.</summary>
public sealed record RunOptions
{
    /// <summary>The folder that <see cref="NodeContext.OutputPath"/> gives paths in.</summary>
    public string OutputFolder { get; init; } = "out";

    /// <summary>Limits the run to these frames. Null runs all that the sources offer.</summary>
    public FrameSelection? Frames { get; init; }

    /// <summary>The seed that nodes draw random numbers from.</summary>
    public int Seed { get; init; }

    /// <summary>The objects that <see cref="NodeContext.Service{T}"/> finds by type.</summary>
    public IReadOnlyList<object> Services { get; init; } = [];

    /// <summary>
    /// Called before every node call, on its thread and with its lane; what it returns is disposed after the call.
    /// </summary>
    public Func<Lane, IDisposable>? EnterNode { get; init; }

    /// <summary>The number of dedicated threads in <see cref="Lane.Compute"/>.</summary>
    public int ComputeWorkers { get; init; } = 1;

    /// <summary>
    /// The number of dedicated threads in <see cref="Lane.Io"/>. With 0, the compute lane reads and writes too.
    /// </summary>
    public int IoWorkers { get; init; } = 1;

    /// <summary>
    /// How many frames may be under way at once, beyond those that windows hold. Three lets one load while one is
    /// computed and one is written; 1 runs one frame at a time.
    /// </summary>
    public int FramesInFlight { get; init; } = 3;

    /// <summary>
    /// Picks the exceptions, besides <see cref="NodeException"/>, that the user's input is to blame for.
    /// </summary>
    public Func<Exception, bool> IsUserFault { get; init; } = _ => false;

    /// <summary>
    /// Says what stands for each node of the plan in this run: the node itself, one with other parameters, or a new
    /// one that it feeds. The node's inputs have been rewritten already.
    /// </summary>
    public Func<PlannedNode, PlannedNode>? Rewrite { get; init; }

    /// <summary>Sees the run before its first frame, and returns messages about it, or throws to stop it.</summary>
    public Func<RunOutline, IEnumerable<NodeMessage>>? Admit { get; init; }

    /// <summary>Stops the run if it runs out of memory. With null, a failed allocation is a node's failure.</summary>
    public MemoryGuard? Memory { get; init; }

    /// <summary>Sees a complete run before it ends, and returns messages about its results.</summary>
    public Func<RunReport, IEnumerable<NodeMessage>>? Review { get; init; }

    /// <summary>Receives the run's events, one at a time, on the thread that caused them. Keep it quick.</summary>
    public Action<RunEvent>? Observer { get; init; }

    /// <summary>Picks, by id, the nodes whose <see cref="NodeShown"/> events the observer gets.</summary>
    public Func<string, bool>? Watches { get; init; }

    /// <summary>
    /// The name of the run's JSON record in the output folder, by which later runs know whose results are there.
    /// Null writes none, and pays no heed to earlier results.
    /// </summary>
    public string? RecordName { get; init; }

    /// <summary>Files in the output folder that the host will write, which must be none of the run's own.</summary>
    public IReadOnlyList<string> HostOutputs { get; init; } = [];

    /// <summary>What a host needs from the record to repeat the run, and to tell why results may differ.</summary>
    public IReadOnlyDictionary<string, string> Setup { get; init; } = new Dictionary<string, string>();

    /// <summary>The run that this one repeats. Given a <see cref="RecordName"/>, changes since are warned of.</summary>
    public RunRecord? Repeats { get; init; }

    /// <summary>Keeps results for later runs, and supplies those of earlier ones.</summary>
    public ResultCache? Cache { get; init; }

    /// <summary>Keeps costly work on disk, so that a run resumes or reuses it. Not together with a Cache.</summary>
    public DiskCache? Store { get; init; }

    /// <summary>The nodes whose every result the observer wants, even where the Store leaves no need for it.</summary>
    public IReadOnlyCollection<string> Observed { get; init; } = [];

    /// <summary>Makes the run one step of a job that shares the Store.</summary>
    public Handover? Handover { get; init; }

    /// <summary>Set once the Store has lost too many entries that the run counted on.</summary>
    internal bool DistrustsStore { get; init; }

    /// <summary>
    /// Settings of the host that results depend on, such as the device: for the record and the keys.
    /// </summary>
    public IReadOnlyDictionary<string, string> HostSettings { get; init; } = new Dictionary<string, string>();
}
