using Lnst.Nodes.Operators;

namespace Lnst.Nodes.Rendering;

/// <summary>
/// Evaluates a picture a band of rows at a time. The adjoint evaluates each band again, so that the samples of only one
/// are ever held.
/// </summary>
internal static class Bands
{
    /// <param name="arguments">What the picture is a function of.</param>
    /// <param name="height">Its rows.</param>
    /// <param name="rows">The most in a band.</param>
    /// <param name="evaluate">Gives [channels,rows,columns] for a band.</param>
    public static Evaluation Of(Arguments arguments, int height, long rows, Func<Arguments, Chunk, Evaluation> evaluate)
    {
        if (rows >= height)
            return evaluate(arguments, new Chunk(0, height));
        IEnumerable<int> places = Enumerable.Range(0, arguments.Count);
        var plain = new Arguments([.. places.Select(i => arguments[i])]);
        var parts = new List<Tensor>();
        Chunk.ForEach(height, rows, band => parts.Add(evaluate(plain, band).Value.MoveToOuterDisposeScope()));
        return new Evaluation(cat(parts, 1), gradient =>
        {
            Tensor?[] sums = [.. places.Select(i => arguments.Wants(i) ? zeros_like(arguments[i]) : null)];
            Chunk.ForEach(height, rows, band =>
            {
                Tensor?[] shares = evaluate(arguments, band).Pullback(gradient.narrow(1, band.Start, band.Length));
                foreach (var (sum, share) in sums.Zip(shares))
                    sum?.add_(share!);
            });
            return sums;
        });
    }
}
