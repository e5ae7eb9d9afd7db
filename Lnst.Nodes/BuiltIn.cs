namespace Lnst.Nodes;

/// <summary>The nodes that come with Lnst.</summary>
public static class BuiltIn
{
    /// <summary>Their declarations. Reading these does not load libtorch.</summary>
    public static NodeCatalogue Catalogue { get; } = NodeCatalogue.FromAssemblies(typeof(BuiltIn).Assembly);
}
