using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Optimization;

/// <summary>
/// The optimiser's state for one frame's particles: an <see cref="Adam"/> for each attribute that changes.
/// </summary>
internal sealed class Descent : TensorValue
{
    /// <summary>Lost mass is measured in this many blocks along the domain.</summary>
    private const int Blocks = 16;

    /// <summary>
    /// The share of its mass that a region may lose, and how hard a greater loss is undone each frame.
    /// </summary>
    private const float Tolerated = 0.25f;

    private const float Undoing = 1.5f;

    /// <summary>Goes on from an earlier descent where the two share particles, and else starts afresh.</summary>
    public Descent(
        int frame, Particles particles, IEnumerable<string> names, Descent? earlier, Splatter splatter,
        TensorOperators operators)
    {
        Frame = frame;
        Ids = Keep(particles.Ids);
        AttributeTransfer? heirs =
            earlier is null ? null : new AttributeTransfer(earlier.Ids, particles, splatter, operators);
        IsFresh = heirs is not { Any: true };
        Adam Start(string name) => !IsFresh && earlier!.Attributes.TryGetValue(name, out Adam? adam)
            ? adam.Carried(heirs!.Hand)
            : new Adam(particles.Changes[name].Value);
        Attributes = names.ToDictionary(name => name, name => Hold(Start(name)));
    }

    /// <summary>Reads what <see cref="Save"/> wrote.</summary>
    public Descent(EntryReader entry, Tensor? knownIds, Device home)
    {
        (Frame, IsFresh, string[] names) = entry.Read<(int, bool, string[])>();
        Ids = Keep(knownIds ?? entry.ReadTensor(home));
        Attributes = names.ToDictionary(name => name, _ => Hold(Adam.Restore(entry, home)));
    }

    public int Frame { get; }

    public Tensor Ids { get; }

    public bool IsFresh { get; }

    public IReadOnlyDictionary<string, Adam> Attributes { get; }

    public IEnumerable<(string Name, Tensor Change)> Changes => Attributes.Select(pair => (pair.Key, pair.Value.Value));

    /// <summary>Stores every field that a later frame reads.</summary>
    public void Save(EntryWriter entry, bool withIds, Device home)
    {
        entry.Write((Frame, IsFresh, Attributes.Keys.ToArray()));
        if (withIds)
            entry.WriteTensor(Ids, home);
        foreach (Adam adam in Attributes.Values)
            adam.Save(entry, home);
    }

    /// <summary>
    /// Weakens the inherited changes, and takes smoke's part of the way to what the grid shows of them. The next steps
    /// restore what the camera sees, so only what it cannot see is lost. Regions that have lost much smoke get some
    /// back.
    /// </summary>
    public void Damp(float decay, float diffusion, float restoration, Particles particles, Splatter splatter,
        TensorOperators operators)
    {
        const float Radius = 2;
        foreach (Adam adam in Attributes.Values)
            adam.Value.mul_(1 - decay);
        if ((diffusion == 0 && restoration == 0) || !Attributes.TryGetValue(Particles.DensityName, out Adam? density))
            return;

        Region region = particles.Source.Region;
        Tensor normaliser = splatter.Normaliser(Radius);
        foreach (Tensor scale in density.Value.unbind())
        {
            using Tensor grid = splatter.Splat(scale, Radius, normaliser);
            for (int block = 0; block < region.Blocks.Count; block++)
            {
                using var scope = NewDisposeScope();
                Tensor part = region.Block(grid, block), smoke = region.Block(particles.Source.Stored.Plain, block);
                Tensor loss = Loss(part, smoke, particles.Source.Space, operators);
                operators.AddExcess(
                    diffusion == 1 ? part : part.mul_(diffusion), loss, Tolerated, Undoing * restoration);
            }

            scale.mul_(1 - diffusion).add_(operators.SampleCubic(grid, region, particles.Positions));
        }
    }

    /// <summary>
    /// In [z,y,x] blocks: the share of their mass that regions larger than the pattern have lost. Erased smoke has no
    /// gradient, and new particles inherit its change, so a hole at a source would otherwise swallow all that it emits.
    /// </summary>
    private static Tensor Loss(Tensor change, Tensor smoke, Space space, TensorOperators operators)
    {
        long[] blocks = [.. change.shape.Select(side => Math.Clamp(side * Blocks / space.Extent, 1, side))];
        Tensor sums = Grids.Blur(operators.BlockMasses(change, smoke, blocks), 1f / 4);
        return -sums[0] / sums[1].clamp_min(1e-20f);
    }
}
