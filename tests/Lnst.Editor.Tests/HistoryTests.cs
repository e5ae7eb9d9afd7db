using Avalonia.Headless;
using Lnst.Editor.Canvas;

namespace Lnst.Editor.Tests;

public class HistoryTests
{
    private static readonly (PhysicalKey Key, RawInputModifiers With)[] Shortcuts =
    [
        (PhysicalKey.D, Rig.Ctrl), (PhysicalKey.X, Rig.Ctrl), (PhysicalKey.V, Rig.Ctrl), (PhysicalKey.J, Rig.Ctrl),
        (PhysicalKey.Z, Rig.Ctrl), (PhysicalKey.Delete, default), (PhysicalKey.M, default), (PhysicalKey.N, default),
        (PhysicalKey.L, default),
    ];

    [AvaloniaTheory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task Any_series_of_edits_is_undone_to_the_first_document_and_redone_to_the_last(int seed)
    {
        using var rig = new Rig(Rig.Chain);
        var chance = new Random(seed);
        string[] shown = Picture(rig);
        for (int step = 0; step < 30; step++)
        {
            Edit(rig, chance);
            await (rig.Space.Items.ArrangeCommand.ExecutionTask ?? Task.CompletedTask);
        }

        while (rig.Space.Session.RedoCommand.CanExecute(null))
            rig.Press(PhysicalKey.Z, Rig.Ctrl | RawInputModifiers.Shift);
        (string last, string[] lastShown) = (rig.Document.ToText(), Picture(rig));

        int steps = 0;
        for (; rig.Space.Session.UndoCommand.CanExecute(null) && steps < 100; steps++)
            rig.Press(PhysicalKey.Z, Rig.Ctrl);
        Assert.InRange(steps, 10, 99);
        Assert.Equal((Rig.Chain, false), (rig.Document.ToText(), rig.Space.Session.IsDirty));
        Assert.Equal(shown, Picture(rig));

        for (; steps > 0; steps--)
            rig.Press(PhysicalKey.Z, Rig.Ctrl | RawInputModifiers.Shift);
        Assert.Equal(last, rig.Document.ToText());
        Assert.Equal(lastShown, Picture(rig));
    }

    private static string[] Picture(Rig rig) =>
    [
        .. rig.Editor.ItemsSource.Select(item => $"{item.Id} {item.Location}"),
        .. rig.Editor.Connections.Select(wire => $"{wire.Source.Anchor} {wire.Target.Anchor}"),
    ];

    private static void Edit(Rig rig, Random chance)
    {
        T Any<T>(IEnumerable<T> items) => items.ElementAt(chance.Next(items.Count()));
        Point Anywhere() => rig.Centre(rig.Editor) + new Vector(chance.Next(-400, 300), chance.Next(-120, 120));

        rig.Editor.Focus();
        rig.Press(PhysicalKey.Home);
        int kind = rig.Space.Graph.Nodes.Count < 2 ? 0 : chance.Next(9);
        NodeItem[] nodes = [.. rig.Space.Graph.Nodes];
        Point Socket() => rig.At(Any(Any(nodes).Connectors).Anchor);
        switch (kind)
        {
            case 0:
                rig.Window.MouseMove(Anywhere());
                rig.Press(PhysicalKey.Tab);
                rig.Enter(Any(rig.Space.Session.Catalogue.Types).Title);
                break;
            case 1:
                rig.Drag(rig.Body(Any(nodes).Id), Anywhere());
                break;
            case 2:
                rig.Drag(Socket(), rig.Body(Any(nodes).Id));
                break;
            case 3:
                rig.Drag(Anywhere(), Anywhere(), MouseButton.Right, Rig.Ctrl);
                break;
            case 4:
                rig.Space.Graph.Select(Any(nodes));
                var fields =
                    rig.Space.Inspector.Fields.Where(field => field is Inspector.NumberField or { Label: "Id" });
                rig.Fill(Any(fields).Label, $"{chance.Next(3)}");
                break;
            default:
                rig.Click(rig.Body(Any(nodes).Id), chance.Next(2) == 0 ? RawInputModifiers.Shift : default);
                (PhysicalKey key, RawInputModifiers with) = Any(Shortcuts);
                rig.Press(key, with);
                break;
        }

        rig.Press(PhysicalKey.Escape);
        rig.Editor.Focus();
    }
}
