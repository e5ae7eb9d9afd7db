using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Lnst.Nodes;

public sealed partial class Compute
{
    /// <summary>For <see cref="RunOptions.HostSettings"/>. Why the device was chosen is no part of a key.</summary>
    public IReadOnlyDictionary<string, string> HostSettings => new Dictionary<string, string>
    {
        ["compute"] = $"{Device}, {threads} threads, {NodeParameter.Spell(kernels)}",
        ["quality"] = NodeParameter.Spell(Quality),
        ["libtorch"] = NativeRuntime.Folder ?? "packaged",
    };

    /// <summary>What decides a plan's results besides the plan, for <see cref="RunOptions.Setup"/>.</summary>
    public IReadOnlyDictionary<string, string> SetupFor(GraphPlan plan) => new Dictionary<string, string>
    {
        ["device"] = Device.ToString(),
        ["threads"] = NodeParameter.Spell(threads),
        ["kernels"] = NodeParameter.Spell(kernels),
        ["quality"] = NodeParameter.Spell(Quality),
        ["libraries"] = Libraries,
        ["processor"] = $"{RuntimeInformation.ProcessArchitecture} with "
            + $"{(Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128)}-bit vectors",
        ["plugins"] = string.Join(", ", Plugins(plan).DefaultIfEmpty("none")),
    };

    // A studio rebuilds a plugin more often than it raises its version.
    private static IEnumerable<string> Plugins(GraphPlan plan) =>
        from module in plan.Nodes.Select(node => node.Type.Class.Module).Distinct()
        where module != typeof(Compute).Module && module != typeof(GraphPlan).Module
        orderby module.ScopeName
        select $"{module.ScopeName} build {module.ModuleVersionId.ToString("N")[..8]}";
}
