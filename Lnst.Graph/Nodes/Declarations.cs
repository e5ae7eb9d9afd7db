namespace Lnst.Graph;

/// <summary>Puts a class in the catalogue. Its help is its XML doc summary.</summary>
/// <param name="name">The type name in graph files, in kebab-case.</param>
/// <param name="category">The heading it is listed under.</param>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class NodeAttribute(string name, string category) : Attribute
{
    /// <summary>The type name in graph files.</summary>
    public string Name { get; } = name;

    /// <summary>The heading it is listed under.</summary>
    public string Category { get; } = category;

    /// <summary>The name people see. By default the words of <see cref="Name"/>, capitalised.</summary>
    public string? Title { get; set; }

    /// <summary>Raise it when the same inputs and parameters come to give another result.</summary>
    public int Version { get; set; } = 1;

    /// <summary>The threads the node runs on.</summary>
    public Lane Lane { get; set; }

    /// <summary>Keeps it out of an assembly's catalogue, for a node that only a host puts into plans.</summary>
    public bool Unlisted { get; set; }
}

/// <summary>
/// Makes a property a parameter: a bool, int, float, double, string or enum. Its initial value is the default,
/// and its XML doc summary the help.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
public sealed class ParameterAttribute : Attribute
{
    /// <summary>The lowest value allowed.</summary>
    public double Min { get; set; } = double.NegativeInfinity;

    /// <summary>The highest value allowed.</summary>
    public double Max { get; set; } = double.PositiveInfinity;

    /// <summary>The unit shown beside the value.</summary>
    public string? Unit { get; set; }

    /// <summary>Marks a string as a path, which the node then sees as absolute. An empty one stays empty.</summary>
    public PathKind Path { get; set; }

    /// <summary>Marks a string as a comma-separated list, and gives the names that an editor offers for it.</summary>
    public string[] Suggestions { get; set; } = [];
}

/// <summary>
/// Marks an optional port as a stand-in: while the named string parameter is empty and the port is wired, the node
/// is replaced by what is wired there. Otherwise the port is ignored, and its branch does not run.
/// </summary>
/// <param name="parameter">The parameter's property name.</param>
[AttributeUsage(AttributeTargets.Property)]
public sealed class FallbackAttribute(string parameter) : Attribute
{
    /// <summary>The parameter's property name.</summary>
    public string Parameter { get; } = parameter;
}

/// <summary>
/// Marks a port whose frames do not limit the node's. A node with only such ports runs at every frame that any of them
/// has. Where the port lacks a frame, another of its frames stands in, and <see cref="Frame.Has"/> is false.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
public sealed class MayLackFramesAttribute : Attribute;

/// <summary>A set of threads that nodes run on.</summary>
public enum Lane
{
    /// <summary>For arithmetic.</summary>
    Compute,

    /// <summary>For reading and writing files, and for work that can go on beside the heaviest arithmetic.</summary>
    Io,
}

/// <summary>What a string parameter points to.</summary>
public enum PathKind
{
    /// <summary>Not a path.</summary>
    None,

    /// <summary>One file, which must exist.</summary>
    File,

    /// <summary>A folder, one file of a sequence, or a pattern. The node's Validate checks it.</summary>
    Sequence,
}
