using System.Reflection;
using System.Text.Json;

namespace Lnst.Graph;

/// <summary>The declaration of an input port.</summary>
public sealed class NodeInput
{
    private readonly PropertyInfo property;

    internal NodeInput(NodeType owner, PropertyInfo property)
    {
        this.property = property;
        Name = JsonNamingPolicy.CamelCase.ConvertName(property.Name);
        Type = property.PropertyType.GenericTypeArguments[0];
        IsRequired = new NullabilityInfoContext().Create(property).ReadState != NullabilityState.Nullable;
        MayLackFrames = property.IsDefined(typeof(MayLackFramesAttribute));
        if (!property.CanWrite)
            throw owner.Misdeclared($"the port {property.Name} needs an init accessor");
        if (property.GetCustomAttribute<FallbackAttribute>() is not { } fallback)
            return;

        FallbackFor = owner.FindParameter(JsonNamingPolicy.CamelCase.ConvertName(fallback.Parameter));
        if (FallbackFor?.Type != typeof(string) || IsRequired || !Type.IsAssignableTo(owner.Output))
        {
            throw owner.Misdeclared(
                $"the fallback {property.Name} must be optional, of the output's type, and name a string parameter");
        }
    }

    /// <summary>The name in graph files.</summary>
    public string Name { get; }

    /// <summary>What it takes: this type, or one derived from it.</summary>
    public Type Type { get; }

    /// <summary>Whether the node cannot run without it.</summary>
    public bool IsRequired { get; }

    /// <summary>For a fallback port, the parameter whose being empty puts it to use.</summary>
    public NodeParameter? FallbackFor { get; }

    /// <summary>The property's doc summary.</summary>
    public string Help => DocComments.SummaryOf(property);

    internal bool MayLackFrames { get; }

    internal Port? PortOf(Node node) => (Port?)property.GetValue(node);

    internal void Connect(Node node) =>
        property.SetValue(node, Activator.CreateInstance(property.PropertyType, nonPublic: true));
}
