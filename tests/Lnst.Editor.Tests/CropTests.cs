using Avalonia.Controls;
using Lnst.Editor.Inspector;
using Lnst.Formats;

namespace Lnst.Editor.Tests;

public sealed class CropTests : IDisposable
{
    private const string Graph = """
        {
          "version": 1,
          "parameters": { "style": { "targets": ["style.path"] } },
          "nodes": { "style": { "type": "style-image", "parameters": { "path": "" }, "position": [0, 0] } }
        }
        """;

    private static readonly string[] Sides = ["cropLeft", "cropTop", "cropRight", "cropBottom"];

    private readonly Rig rig = new(Graph);

    private string Cuts => string.Join(' ', Sides.Select(side => rig.Value("style", side) ?? "-"));

    public void Dispose() => rig.Dispose();

    [AvaloniaTheory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_drag_draws_moves_or_resizes_the_crop_as_one_step(bool isOnNode)
    {
        GraphDocument whole = await Show(isOnNode);

        rig.Drag(At(0.6, 0.7), At(0.1, 0.2));
        Assert.Equal("0.1 0.2 0.4 0.3", Cuts);
        rig.Drag(At(0.3, 0.5), At(1, 0.4));
        Assert.Equal("0.5 0.1 - 0.4", Cuts);
        rig.Drag(At(0.5, 0.1), At(0.25, -0.2));
        Assert.Equal("0.25 - - 0.4", Cuts);

        rig.Press(PhysicalKey.Z, Rig.Ctrl);
        Assert.Equal("0.5 0.1 - 0.4", Cuts);
        Assert.Equal(0.1, rig.Find<ThumbnailView>().Kept.Top, 6);
        rig.Click(rig.Find<Button>("Whole picture"));
        Assert.Equal(whole.ToText(), rig.Document.ToText());
    }

    [AvaloniaFact]
    public async Task A_click_a_sliver_and_an_abandoned_drag_crop_nothing()
    {
        GraphDocument whole = await Show(isOnNode: false);

        rig.Click(At(0.5, 0.5));
        rig.Drag(At(0.2, 0.5), At(0.8, 0.51));
        rig.Drag(At(0.2, 0.2), At(0.8, 0.8), held: () => rig.Press(PhysicalKey.Escape));

        Assert.Same(whole, rig.Document);
    }

    private async Task<GraphDocument> Show(bool isOnNode)
    {
        new Picture(3, 2, new float[24]).WritePng(rig.Picked = rig.Folder["style.png"]);
        if (isOnNode)
            rig.Click(rig.Body("style"));
        rig.Click(rig.Find<Button>("Choose a file"));
        await rig.Space.Inspector.Fields.OfType<PathField>().Single().Loading;
        await rig.Settle();
        return rig.Document;
    }

    private Point At(double x, double y)
    {
        ThumbnailView view = rig.Find<ThumbnailView>();
        Point inView = view.Area.Position + new Vector(x * view.Area.Width, y * view.Area.Height);
        return view.TranslatePoint(inView, rig.Window)!.Value;
    }
}
