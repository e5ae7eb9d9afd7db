using System.Collections.Concurrent;
using System.Numerics;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Loader;

namespace Lnst.Graph;

/// <summary>Names the code that computes a node's results, so that another build's are never reused.</summary>
internal static class BuildStamp
{
    private static readonly ConcurrentDictionary<Assembly, string> Known = [];

    /// <summary>
    /// The node's assembly and those that it uses, by the ids that the compiler derives from their content. The
    /// processor's vectors go in too, since their width decides the order of additions.
    /// </summary>
    public static string Of(Assembly assembly) => Known.GetOrAdd(assembly, _ => string.Join(' ',
    [
        RuntimeInformation.FrameworkDescription,
        RuntimeInformation.RuntimeIdentifier,
        $"{Vector<byte>.Count} {Vector512.IsHardwareAccelerated}",
        assembly.ManifestModule.ModuleVersionId.ToString(),
        .. assembly.GetReferencedAssemblies().Select(name => Used(name, assembly)),
    ]));

    private static string Used(AssemblyName name, Assembly user)
    {
        if (name.Name!.StartsWith("System.", StringComparison.Ordinal))
            return name.FullName;
        try
        {
            Assembly used = AssemblyLoadContext.GetLoadContext(user)!.LoadFromAssemblyName(name);
            return used.ManifestModule.ModuleVersionId.ToString();
        }
        catch (IOException)
        {
            // What cannot be loaded computes nothing.
            return name.FullName;
        }
    }
}
