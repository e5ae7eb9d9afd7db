namespace Lnst.Nodes.Solvers.Liquids;

/// <summary>What the built-in liquid does.</summary>
internal enum LiquidScene
{
    /// <summary>A column collapses, runs across the tank and breaks on the far wall.</summary>
    DamBreak,

    /// <summary>Two columns, of phases 0 and 1, collide and mix.</summary>
    DoubleDam,

    /// <summary>A thin sheet that faces the front view, swirling and rippling.</summary>
    Sheet,
}
