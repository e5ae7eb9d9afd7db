using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Optimization;

/// <summary>The optimiser's state for one frame's particles: an <see cref="Adam"/> for each attribute that changes.</summary>
internal sealed class Descent : TensorValue
{
    /// <summary>Goes on from an earlier descent where the two share particles, and else starts afresh.</summary>
    public Descent(int frame, Particles particles, IEnumerable<string> names, Descent? earlier, TensorOperators operators)
    {
        Frame = frame;
        Ids = Keep(particles.Ids);
        Inheritance? heirs = earlier is null ? null : new Inheritance(earlier.Ids, particles, operators);
        IsFresh = heirs is not { Any: true };
        Adam Start(string name) => !IsFresh && earlier!.Attributes.TryGetValue(name, out Adam? adam)
            ? adam.Carried(heirs!.Hand)
            : new Adam(particles.Changes[name].Value);
        Attributes = new(names.ToDictionary(name => name, name => Hold(Start(name))), StringComparer.Ordinal);
    }

    public int Frame { get; }

    public Tensor Ids { get; }

    public bool IsFresh { get; }

    public SortedList<string, Adam> Attributes { get; }

    public IEnumerable<(string Name, Tensor Change)> Changes => Attributes.Select(pair => (pair.Key, pair.Value.Value));
}
