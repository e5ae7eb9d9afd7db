namespace Lnst.Nodes;

/// <summary>A value that is made when it is first asked for, on whichever thread that is, and then kept.</summary>
internal sealed class Deferred<T> : Shared
    where T : Shared
{
    private readonly Lazy<T> value;

    /// <param name="make">Makes the value.</param>
    /// <param name="needed">What must stay alive for that.</param>
    public Deferred(Func<T> make, params IEnumerable<Shared> needed)
    {
        foreach (Shared each in needed)
            Hold(each);
        value = new Lazy<T>(() =>
        {
            using var values = new SharedScope();
            using var scope = NewDisposeScope();
            return Hold(make());
        });
    }

    public T Value => value.Value;
}
