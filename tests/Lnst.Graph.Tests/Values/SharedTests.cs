namespace Lnst.Graph.Tests;

public class SharedTests
{
    private readonly Probe probe = new();

    [Fact]
    public void A_value_cannot_be_made_outside_a_scope() =>
        Assert.Throws<InvalidOperationException>(() => new Number(probe, 1));

    [Fact]
    public void An_inner_scope_frees_only_its_own_values_and_not_those_kept()
    {
        using (new SharedScope())
        {
            Number outer = new(probe, 1), dropped, kept;
            using (var inner = new SharedScope())
                (dropped, kept) = (new Number(probe, 2), inner.Keep(new Number(probe, 3)));

            Assert.Equal((true, false, true), (outer.IsAlive, dropped.IsAlive, kept.IsAlive));
        }

        Assert.Equal(0, probe.Live);
    }

    [Fact]
    public void A_retained_value_outlives_its_scope_with_what_it_holds_and_then_cannot_be_revived()
    {
        Number value;
        IDisposable first, second;
        using (new SharedScope())
        {
            value = new Number(probe, 1, basis: new Number(probe, 2));
            (first, second) = (value.Retain(), value.Retain());
        }

        first.Dispose();
        first.Dispose();
        Assert.Equal(3, value.Value);
        second.Dispose();
        Assert.Equal(0, probe.Live);
        Assert.Throws<ObjectDisposedException>(value.Retain);
    }

    [Fact]
    public void What_a_constructor_owned_before_it_threw_is_freed()
    {
        using (new SharedScope())
            Assert.Throws<NodeException>(() => new Owner(probe.Allocate, () => throw new NodeException("no")));

        Assert.Equal(0, probe.Live);
    }

    [Fact]
    public void A_resource_that_fails_to_dispose_does_not_keep_the_others()
    {
        var scope = new SharedScope();
        _ = new Owner(probe.Allocate, () => new OnDispose(() => throw new IOException()), probe.Allocate);

        Assert.Throws<IOException>(scope.Dispose);
        Assert.Equal(0, probe.Live);
    }

    [Fact]
    public void Scopes_must_close_innermost_first()
    {
        using var outer = new SharedScope();
        using var inner = new SharedScope();

        Assert.Throws<InvalidOperationException>(outer.Dispose);
    }

    private sealed class Owner : Shared
    {
        public Owner(params Func<IDisposable>[] resources)
        {
            foreach (Func<IDisposable> make in resources)
                Own(make());
        }
    }
}
