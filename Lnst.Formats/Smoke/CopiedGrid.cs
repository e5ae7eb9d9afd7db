namespace Lnst.Formats;

/// <summary>A grid of the input that goes into the result unstylized.</summary>
/// <param name="Grid">Opened only when it is written.</param>
/// <param name="Place">Its true transform, where that is not its own.</param>
internal sealed record CopiedGrid(StoredGrid Grid, Affine? Place)
{
    public string Name => GridNames.InVdb(Grid);

    public Affine Transform => Place ?? Grid.Transform ?? Affine.Identity;

    /// <summary>How the grid has been turned and scaled since it was stored. A velocity must follow.</summary>
    private Affine Turn { get; init; } = Affine.Identity;

    private bool IsVelocity => GridNames.Velocity.Contains(Name, StringComparer.OrdinalIgnoreCase)
        || (Grid as VdbGrid)?.Metadata.Text("vector_type") == "contravariant relative";

    /// <summary>Null for a grid that cannot follow: a frustum, or one component of a vector that is turned.</summary>
    public CopiedGrid? Moved(Affine move)
    {
        Affine turn = Turn.Then(move) with { Origin = default };
        return Grid is VdbGrid { Transform: null } || (turn != Affine.Identity && GridNames.IsComponent(Grid.Name))
            ? null
            : this with { Place = Transform.Then(move), Turn = turn };
    }

    /// <param name="writer">Gets the grid.</param>
    /// <param name="frameLength">The factor from Mantaflow's velocity to voxels per frame.</param>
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
        else if (Grid is VdbGrid { Components: 3 } vectors && Turn != Affine.Identity && IsVelocity && !box.IsEmpty)
        {
            Voxels velocity = vectors.ReadAll();
            WorldVelocity.Map(velocity.Values, Turn, scale: 1);
            VdbMetadata metadata = vectors.Metadata.Clone();
            metadata.Set("name", Grid.Name);
            writer.Add(metadata, Transform, velocity.Region, velocity.Values, vectors.Storage.Encoding.Half);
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
