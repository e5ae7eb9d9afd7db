using Lnst.Editor.Dialogs;
using Lnst.Editor.Editing;
using Lnst.Editor.Evaluation;
using Lnst.Formats;

namespace Lnst.Editor.Inspector;

/// <summary>A file or a sequence, with dialogs to pick it and a thumbnail where it is a picture.</summary>
internal sealed partial class PathField : ParameterField
{
    private const int ThumbnailSize = 320;

    private string pictured = "";

    public PathField(FieldSource source)
        : base(source)
    {
        Crop = PictureCrop.For(source);
        Refresh();
    }

    /// <summary>Null where the node cannot crop.</summary>
    public PictureCrop? Crop { get; }

    public bool IsSequence => Parameter.Path == PathKind.Sequence;

    public string Placeholder => IsSequence ? "Folder, file or pattern" : "File";

    [ObservableProperty]
    public partial Raster? Thumbnail { get; private set; }

    public Task Loading { get; private set; } = Task.CompletedTask;

    public override void Refresh()
    {
        base.Refresh();
        Crop?.Refresh();
        if ((string)Value != pictured)
            Loading = Load(pictured = (string)Value);
    }

    protected override void Write(string text) => base.Write(text.Trim());

    private static Raster? ReadThumbnail(string path)
    {
        try
        {
            return Picture.IsPicture(path) ? Raster.Of(Picture.Read(path), ThumbnailSize) : null;
        }
        catch (InvalidFileException)
        {
            // The node reports what is wrong with its file.
            return null;
        }
    }

    [RelayCommand]
    private Task PickFile() => Pick(DialogKind.File);

    [RelayCommand]
    private Task PickFolder() => Pick(DialogKind.Folder);

    private async Task Pick(DialogKind what)
    {
        string start = pictured.Length > 0 ? pictured : Path.Join(Session.Document.Folder, "/");
        if (await Context.Desktop.Pick(what, start) is { } path)
            Text = FilePaths.AsWritten(path, Session.Document);
    }

    private async Task Load(string path)
    {
        Raster? picture = await Task.Run(() => ReadThumbnail(path));
        if (path == pictured)
            Thumbnail = picture;
    }
}
