using Lnst.Nodes.Losses;
using Lnst.Nodes.Rendering;

namespace Lnst.Nodes;

/// <summary>The states of the built-in sequential nodes whose results are deferred, and so are not stored.</summary>
public static class BuiltInStates
{
    /// <summary>For <see cref="DiskCache.States"/>.</summary>
    public static IReadOnlyList<StateFormat> Formats { get; } =
    [
        StateFormat.Of<Exposure>((state, entry) => entry.Write(state.Level), entry => new(entry.Read<float>())),
        StateFormat.Needless<StyleTargets>(),
    ];
}
