using System.Reflection;

namespace Lnst.Graph;

/// <summary>The node types that a host knows.</summary>
public sealed class NodeCatalogue
{
    private readonly Dictionary<string, NodeType> byName = [];

    private NodeCatalogue(IEnumerable<Type> classes)
    {
        foreach (NodeType type in classes.Distinct().Select(NodeType.Of))
        {
            if (!byName.TryAdd(type.Name, type))
                throw new ArgumentException($"{type.Class} and {byName[type.Name].Class} are both '{type.Name}'.");
        }

        Types =
        [
            .. byName.Values.OrderBy(t => t.Category, StringComparer.Ordinal)
                .ThenBy(t => t.Name, StringComparer.Ordinal),
        ];
    }

    /// <summary>Every type, by category and then by name.</summary>
    public IReadOnlyList<NodeType> Types { get; }

    /// <summary>The catalogue of every class in the assemblies that has a <see cref="NodeAttribute"/>.</summary>
    /// <exception cref="ArgumentException">A declaration is faulty, or two have one name.</exception>
    public static NodeCatalogue FromAssemblies(params IEnumerable<Assembly> assemblies) =>
        new(assemblies.SelectMany(assembly => assembly.GetTypes())
            .Where(type => type.GetCustomAttribute<NodeAttribute>() is { Unlisted: false }));

    /// <summary>The catalogue of just these classes.</summary>
    /// <exception cref="ArgumentException">A declaration is faulty, or two have one name.</exception>
    public static NodeCatalogue FromTypes(params IEnumerable<Type> classes) => new(classes);

    /// <summary>The type of that name, or null.</summary>
    public NodeType? Find(string name) => byName.GetValueOrDefault(name);
}
