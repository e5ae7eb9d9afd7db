namespace Lnst.Editor.Dialogs;

/// <summary>What a file dialog is for.</summary>
internal enum DialogKind
{
    File,
    Folder,
    OpenGraph,
    SaveGraph,
}

/// <summary>What view models need from the window, which fills these in so that they hold no control.</summary>
internal sealed class Desktop
{
    /// <summary>Shows a dialog that starts at the given path, and gives the choice or null.</summary>
    public Func<DialogKind, string, Task<string?>> Pick { get; set; } = (_, _) => Task.FromResult<string?>(null);

    public Func<Task<string?>> ReadClipboard { get; set; } = () => Task.FromResult<string?>(null);

    public Func<string, Task> WriteClipboard { get; set; } = _ => Task.CompletedTask;
}
