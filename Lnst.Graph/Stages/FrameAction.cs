namespace Lnst.Graph;

/// <summary>What a stage does about one frame.</summary>
internal enum FrameAction
{
    /// <summary>Nothing, as nothing needs it.</summary>
    Skip,

    /// <summary>Reads the state that the next frame goes on from. Nothing needs the result.</summary>
    Checkpoint,

    /// <summary>Reads the result and the state.</summary>
    Restore,

    /// <summary>Calls the node.</summary>
    Compute,
}
