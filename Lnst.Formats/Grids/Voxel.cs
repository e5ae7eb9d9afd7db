namespace Lnst.Formats;

/// <summary>One value of a grid, and its index.</summary>
internal readonly record struct Voxel(Int3 Index, float Value);
