using Avalonia.Controls;
using Avalonia.Input.Platform;
using Avalonia.Platform.Storage;

namespace Lnst.Editor.Dialogs;

/// <summary>A window's file dialogs and clipboard.</summary>
internal static class DesktopServices
{
    private static readonly FilePickerFileType Graphs = new("Graphs") { Patterns = ["*.lnst", "*.lnstb"] };

    public static void Provide(Desktop desktop, TopLevel window)
    {
        desktop.Pick = (what, start) => Pick(window.StorageProvider, what, start);
        desktop.ReadClipboard = async () => window.Clipboard is { } board ? await board.TryGetTextAsync() : null;
        desktop.WriteClipboard = text => window.Clipboard?.SetTextAsync(text) ?? Task.CompletedTask;
    }

    private static async Task<string?> Pick(IStorageProvider storage, DialogKind what, string start)
    {
        IStorageFolder? folder = await storage.TryGetFolderFromPathAsync(Path.GetDirectoryName(start) ?? start);
        IReadOnlyList<IStorageItem?> picked = what switch
        {
            DialogKind.Folder => await storage.OpenFolderPickerAsync(
                new() { Title = "Choose a folder", SuggestedStartLocation = folder }),
            DialogKind.File => await storage.OpenFilePickerAsync(
                new() { Title = "Choose a file", SuggestedStartLocation = folder }),
            DialogKind.OpenGraph => await storage.OpenFilePickerAsync(
                new() { Title = "Open a graph", SuggestedStartLocation = folder, FileTypeFilter = [Graphs] }),
            _ =>
            [
                await storage.SaveFilePickerAsync(new()
                {
                    Title = "Save the graph",
                    SuggestedStartLocation = folder,
                    SuggestedFileName = Path.GetFileName(start),
                    FileTypeChoices = [Graphs],
                    ShowOverwritePrompt = true,
                }),
            ],
        };
        return picked is [{ } item, ..] ? item.TryGetLocalPath() : null;
    }
}
