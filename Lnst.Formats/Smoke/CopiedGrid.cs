namespace Lnst.Formats;

/// <summary>A grid of the input that goes into the result unstylized.</summary>
/// <param name="Grid">Opened only when it is written.</param>
/// <param name="Place">Its true transform, where that is not its own.</param>
internal sealed record CopiedGrid(StoredGrid Grid, Affine? Place)
{
    public string Name => GridNames.InVdb(Grid);

    public Affine Transform => Place ?? Grid.Transform ?? Affine.Identity;

    /// <param name="writer">Gets the grid.</param>
    /// <param name="frameLength">The factor from Mantaflow's velocity to cells per frame.</param>
    /// <param name="half">Whether to store 16 bits, for a grid that has to be encoded.</param>
    public void Write(VdbWriter writer, float frameLength, bool half)
    {
        Box box = Grid.Bounds;
        if (Name == WorldVelocity.Name && Grid is { Components: 3, InWorldUnits: false } && !box.IsEmpty)
        {
            half |= Grid is VdbGrid { Storage.Encoding.Half: true };
            Voxels velocity = Grid.ReadAll();
            WorldVelocity.Write(writer, Transform, velocity.Region, velocity.Values, frameLength, half);
        }
        else if (Grid is VdbGrid sparse)
        {
            writer.Copy(sparse, Place);
        }
        else
        {
            string gridClass = Grid.Components == 1 ? "fog volume" : Grid.IsStaggered ? "staggered" : "unknown";
            var metadata = VdbMetadata.ForGrid(Name, gridClass);
            metadata.Set("file_base_resolution", box.Size);
            writer.Add(metadata, Transform, new Region(box), Grid.Read(box).Values, half);
        }
    }
}
