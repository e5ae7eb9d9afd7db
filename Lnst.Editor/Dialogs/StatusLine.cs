namespace Lnst.Editor.Dialogs;

/// <summary>The sentence at the foot of the window.</summary>
internal sealed partial class StatusLine : ObservableObject
{
    [ObservableProperty]
    public partial string Text { get; private set; } = "";

    [ObservableProperty]
    public partial bool IsError { get; private set; }

    public void Say(string text) => (Text, IsError) = (text, false);

    public void ShowError(string text) => (Text, IsError) = (text.ReplaceLineEndings(" "), true);

    /// <summary>Takes a complaint away, since its cause may be gone.</summary>
    public void ClearError()
    {
        if (IsError)
            Say("");
    }
}
