using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Temporal;

/// <summary>
/// A weighted mean of a [rows,N] attribute over several frames, particle by particle. Each particle's weights add up
/// to 1 over the frames in which it exists.
/// </summary>
internal sealed class BlendById
{
    private readonly (Tensor Index, Tensor Weight)?[] shares;
    private readonly Tensor ownShare;

    /// <param name="ids">The particles to blend for.</param>
    /// <param name="ownWeight">The weight of their own frame, above 0.</param>
    /// <param name="others">The ids and the weight of each other frame.</param>
    /// <param name="operators">Matches the ids.</param>
    public BlendById(
        Tensor ids, float ownWeight, IEnumerable<(Tensor Ids, float Weight)> others, TensorOperators operators)
    {
        Tensor total = full(ids.shape, ownWeight, device: ids.device);
        (Tensor, Tensor)? Share(Tensor otherIds, float weight)
        {
            if (otherIds.shape[0] == 0)
                return null;
            using var scope = NewDisposeScope();
            Tensor index = operators.Match(ids, otherIds);
            Tensor present = index.ge(0).to(float32).mul_(weight);
            total.add_(present);
            return scope.MoveToOuter(index.relu_(), present);
        }

        shares = [.. others.Select(other => Share(other.Ids, other.Weight))];
        foreach (var share in shares)
            share?.Weight.div_(total);
        ownShare = total.reciprocal_().mul_(ownWeight);
    }

    public static float Gaussian(int frames, float sigma) => MathF.Exp(-frames * frames / (2 * sigma * sigma));

    /// <summary>A frame's particles with every change blended with those of other frames.</summary>
    public static Particles Changes(
        Particles own, float ownWeight, (Particles Particles, float Weight)[] others, TensorOperators operators)
    {
        var blend =
            new BlendById(own.Ids, ownWeight, others.Select(other => (other.Particles.Ids, other.Weight)), operators);
        Tensor Blended(string name) =>
            blend.Apply(own.Changes[name].Value, others.Select(other => other.Particles.Changes[name].Value));
        return own.WithChanges([.. own.Changes.Keys.Select(name => (name, Blended(name)))]);
    }

    public Tensor Apply(Tensor own, IEnumerable<Tensor> others)
    {
        Tensor sum = (own * ownShare).contiguous();
        foreach (var (other, share) in others.Zip(shares))
        {
            if (share is not var (index, weight))
                continue;
            using Tensor matched = other.Columns(index);
            sum.add_(matched.mul_(weight));
        }

        return sum;
    }
}
