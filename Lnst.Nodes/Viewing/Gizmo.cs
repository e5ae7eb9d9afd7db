using System.Numerics;
using Lnst.Nodes.Rendering;

namespace Lnst.Nodes.Viewing;

/// <summary>A node that a viewer draws in the fluid's world, and whose parameters can be dragged there.</summary>
public interface IHasGizmo
{
    /// <summary>
    /// The node as it is at one frame. Its parameters and ports are set, but it has no Context. This is called for
    /// every move of the pointer, so it must be quick.
    /// </summary>
    Gizmo GizmoIn(Viewport viewport);
}

/// <summary>A node whose camera can be set from a viewer's.</summary>
public interface IAimable
{
    /// <summary>The parameters, by their names in graph files, with which it sees what a view does.</summary>
    /// <param name="view">The view.</param>
    /// <param name="up">The unit vector that points up in the world.</param>
    IReadOnlyDictionary<string, double> AimedAs(Shot view, Vector3 up);
}

/// <summary>What a viewer draws for a node.</summary>
public sealed class Gizmo
{
    /// <summary>Each is a line through some points in the world.</summary>
    public IReadOnlyList<IReadOnlyList<Vector3>> Lines { get; init; } = [];

    /// <summary>Where two lie over one another, the earlier is the one that is dragged.</summary>
    public IReadOnlyList<Handle> Handles { get; init; } = [];
}

/// <summary>A point of a <see cref="Gizmo"/> that can be dragged.</summary>
/// <param name="name">What a drag changes, in lower case, such as "target".</param>
/// <param name="position">Where it is in the world.</param>
/// <param name="movedTo">The parameters, by their names in graph files, that put it at another point.</param>
public sealed class Handle(string name, Vector3 position, Func<Vector3, IReadOnlyDictionary<string, double>> movedTo)
{
    /// <summary>What a drag changes.</summary>
    public string Name { get; } = name;

    /// <summary>Where it is in the world.</summary>
    public Vector3 Position { get; } = position;

    /// <summary>The direction that it slides along. With none, it moves parallel to the picture.</summary>
    public Vector3? Axis { get; init; }

    /// <summary>A handle for three parameters that hold a point in the world.</summary>
    public static Handle OfPoint(string name, Vector3 position, string x, string y, string z) =>
        new(name, position, to => new Dictionary<string, double> { [x] = to.X, [y] = to.Y, [z] = to.Z });

    /// <summary>The parameters that put it at a point. A viewer keeps them within their ranges.</summary>
    public IReadOnlyDictionary<string, double> MovedTo(Vector3 point) => movedTo(point);
}
