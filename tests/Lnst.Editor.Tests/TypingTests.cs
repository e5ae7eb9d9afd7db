using Avalonia.Controls;
using Avalonia.Controls.Presenters;
using Avalonia.Headless;
using Avalonia.VisualTree;
using Lnst.Editor.Inspector;

namespace Lnst.Editor.Tests;

public sealed class TypingTests : IDisposable
{
    private readonly Rig rig = new(Rig.Chain);

    public TypingTests() => rig.Click(rig.Body("render"));

    private TextBox Box => rig.Find<TextBox>("Elevation");

    public void Dispose() => rig.Dispose();

    [AvaloniaFact]
    public async Task Escape_drops_what_is_typed_or_slid_and_the_job_goes_on()
    {
        rig.Space.Runner.RunCommand.Execute(null);
        var said = new List<string>();
        rig.Space.Status.PropertyChanged += (_, _) => said.Add(rig.Space.Status.Text);
        rig.Space.Session.Apply("", graph => graph.WithParameter("sim", "length", 2));
        GraphDocument before = rig.Document;

        Type("45");
        rig.Press(PhysicalKey.Escape);
        Assert.Equal(("0", true), (Box.Text, rig.Editor.IsFocused));
        rig.Fill("Elevation", "100");
        rig.Press(PhysicalKey.Escape);
        Assert.Equal(("0", ""), (Box.Text, ((Field)Box.DataContext!).Error));
        Point middle = rig.Centre(rig.Find<ValueBar>(row: "Elevation"));
        rig.Drag(middle, middle + new Vector(30, 0), held: () =>
        {
            rig.Press(PhysicalKey.Escape);
            rig.Window.MouseMove(middle + new Vector(40, 0), RawInputModifiers.LeftMouseButton);
        });

        Assert.Same(before, rig.Document);
        await rig.Settle();
        Assert.DoesNotContain(said, text => text.StartsWith("Cancel", StringComparison.Ordinal));
        Assert.StartsWith("Ran", rig.Space.Status.Text);
    }

    [AvaloniaFact]
    public void Undo_and_redo_in_a_box_are_those_of_the_graph()
    {
        (string?, string?) After(RawInputModifiers keys)
        {
            rig.Press(PhysicalKey.Z, Rig.Ctrl | keys);
            return (rig.Value("render", "elevation"), Box.Text);
        }

        rig.Fill("Elevation", "10");
        rig.Enter("20");
        Assert.Equal(("10", "10"), After(default));
        Assert.Equal(("20", "20"), After(RawInputModifiers.Shift));

        Type("30");
        Assert.Equal(("20", "20"), After(default));
        Type("nonsense");
        Assert.Equal(("20", "20"), After(default));
        Assert.Equal(("10", "10"), After(default));
        Assert.Equal((null, "0"), After(default));
    }

    [AvaloniaTheory]
    [InlineData("render", "Elevation", "-12.345678")]
    [InlineData("render", "Azimuth", "-1.234567E-05")]
    [InlineData("out", "Frame rate", "23.976")]
    public void A_number_with_a_unit_is_seen_whole(string node, string label, string text)
    {
        rig.Click(rig.Body(node));
        rig.Fill(label, text);

        TextBox box = rig.Find<TextBox>(label);
        TextPresenter shown = box.GetVisualDescendants().OfType<TextPresenter>().Single();
        ScrollViewer room = shown.FindAncestorOfType<ScrollViewer>()!;
        Assert.InRange(shown.TextLayout.Width, 1, room.Viewport.Width);
        Assert.Equal(0, room.Offset.X);
        Assert.Contains(
            box.FindAncestorOfType<ParameterView>()!.GetVisualDescendants().OfType<TextBlock>(),
            unit => unit.Text == ((ParameterField)box.DataContext!).Parameter.Unit && unit.Bounds.Width > 30);
    }

    private void Type(string text)
    {
        rig.Click(Box);
        rig.Press(PhysicalKey.A, Rig.Ctrl);
        rig.Window.KeyTextInput(text);
    }
}
