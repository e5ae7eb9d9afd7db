using System.Globalization;
using System.Reflection;

namespace Lnst.Graph;

/// <summary>How a node relates to time.</summary>
public enum NodeKind
{
    /// <summary>A <see cref="SourceNode{T}"/>.</summary>
    Source,

    /// <summary>A <see cref="FrameNode{T}"/>.</summary>
    PerFrame,

    /// <summary>A <see cref="SequentialNode{T, TState}"/>.</summary>
    Sequential,

    /// <summary>A <see cref="WindowedNode{T}"/>.</summary>
    Windowed,

    /// <summary>A <see cref="SinkNode"/>.</summary>
    Sink,
}

/// <summary>A node class's declaration, which drives validation, the editor and the reference.</summary>
public sealed class NodeType
{
    private static readonly Dictionary<Type, NodeKind> KindOfBase = new()
    {
        [typeof(SourceNode<>)] = NodeKind.Source,
        [typeof(FrameNode<>)] = NodeKind.PerFrame,
        [typeof(SequentialNode<,>)] = NodeKind.Sequential,
        [typeof(WindowedNode<>)] = NodeKind.Windowed,
        [typeof(SinkNode)] = NodeKind.Sink,
    };

    private readonly NodeAttribute declaration;

    private NodeType(Type nodeClass, NodeAttribute declaration)
    {
        Class = nodeClass;
        this.declaration = declaration;

        Type kindBase = Ancestry(nodeClass).First(type => KindOfBase.ContainsKey(Definition(type)));
        Kind = KindOfBase[Definition(kindBase)];
        Output = kindBase.GenericTypeArguments.FirstOrDefault();

        PropertyInfo[] properties =
        [
            .. nodeClass.GetProperties(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
                .OrderBy(property => Ancestry(property.DeclaringType).Count())
                .ThenBy(property => property.MetadataToken),
        ];
        Parameters =
        [
            .. properties.Where(property => property.IsDefined(typeof(ParameterAttribute)))
                .Select(property => new NodeParameter(this, property)),
        ];
        Inputs =
        [
            .. properties.Where(property => Definition(property.PropertyType) == typeof(Input<>))
                .Select(property => new NodeInput(this, property)),
        ];
        if (Kind == NodeKind.Source && Inputs.Any(input => input.FallbackFor is null))
            throw Misdeclared("a source can have no input but a fallback");
        if (FindParameter(NodeEntryKeys.Bypass) is not null)
            throw Misdeclared($"the parameter name '{NodeEntryKeys.Bypass}' is reserved");
    }

    /// <summary>The class that implements it.</summary>
    public Type Class { get; }

    /// <summary>The type name in graph files.</summary>
    public string Name => declaration.Name;

    /// <summary>The name people see.</summary>
    public string Title =>
        declaration.Title ?? CultureInfo.InvariantCulture.TextInfo.ToTitleCase(Name.Replace('-', ' '));

    /// <summary>The heading it is listed under.</summary>
    public string Category => declaration.Category;

    /// <summary>Changes when the same inputs and parameters come to give another result.</summary>
    public int Version => declaration.Version;

    /// <summary>The threads it runs on.</summary>
    public Lane Lane => declaration.Lane;

    /// <summary>How it relates to time.</summary>
    public NodeKind Kind { get; }

    /// <summary>Whether a <see cref="DiskCache"/> keeps its work.</summary>
    public bool IsStored => Class.IsAssignableTo(typeof(IStoredNode));

    /// <summary>The type of its output; null for a sink.</summary>
    public Type? Output { get; }

    /// <summary>Its input ports, as declared.</summary>
    public IReadOnlyList<NodeInput> Inputs { get; }

    /// <summary>Its parameters, as declared.</summary>
    public IReadOnlyList<NodeParameter> Parameters { get; }

    /// <summary>The class's doc summary.</summary>
    public string Help => DocComments.SummaryOf(Class);

    /// <summary>The parameter of that name, or null.</summary>
    public NodeParameter? FindParameter(string name) => Parameters.FirstOrDefault(p => p.Name == name);

    /// <summary>The input of that name, or null.</summary>
    public NodeInput? FindInput(string name) => Inputs.FirstOrDefault(input => input.Name == name);

    /// <summary>
    /// An instance outside any run, with the wires and the values that a document's node has at a frame.
    /// </summary>
    /// <param name="entry">The node.</param>
    /// <param name="folder">The document's folder.</param>
    /// <param name="frame">Where keys are read.</param>
    /// <exception cref="FormatException">A value is of the wrong kind or out of range.</exception>
    public Node InstanceOf(NodeEntry entry, string folder, int frame)
    {
        var values = Parameters.Where(parameter => entry.Parameters.ContainsKey(parameter.Name))
            .ToDictionary(parameter => parameter, known => known.Read(entry.Parameters[known.Name], folder));
        Node node = Instantiate();
        node.Id = entry.Id;
        foreach ((NodeParameter parameter, object value) in values)
            parameter.Assign(node, value, frame);
        foreach (NodeInput input in Inputs.Where(input => entry.Inputs.ContainsKey(input.Name)))
            input.Connect(node);
        return node;
    }

    internal static NodeType Of(Type nodeClass)
    {
        var declaration = nodeClass.GetCustomAttribute<NodeAttribute>();
        return declaration is not null && nodeClass.IsSubclassOf(typeof(Node)) && !nodeClass.IsAbstract
            ? new NodeType(nodeClass, declaration)
            : throw new ArgumentException($"{nodeClass} must be a concrete Node with a [Node] attribute.");
    }

    internal Node Instantiate() => (Node)Activator.CreateInstance(Class, nonPublic: true)!;

    internal ArgumentException Misdeclared(string problem) => new($"{Class}: {problem}.");

    private static Type Definition(Type type) => type.IsGenericType ? type.GetGenericTypeDefinition() : type;

    private static IEnumerable<Type> Ancestry(Type? type)
    {
        for (; type is not null; type = type.BaseType)
            yield return type;
    }
}
