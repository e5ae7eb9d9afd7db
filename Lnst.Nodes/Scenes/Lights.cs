using Lnst.Nodes.Rendering;

namespace Lnst.Nodes.Scenes;

/// <summary>The lights of a chain of Light nodes, first to last.</summary>
internal sealed record Lights(IReadOnlyList<Light> All);
