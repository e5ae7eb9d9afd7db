namespace Lnst.Editor.Shell;

/// <summary>The sentence at the foot of the window.</summary>
internal sealed partial class StatusLine : ObservableObject
{
    [ObservableProperty]
    public partial string Text { get; private set; } = "";

    [ObservableProperty]
    public partial bool IsComplaint { get; private set; }

    public void Say(string text) => (Text, IsComplaint) = (text, false);

    public void Complain(string text) => (Text, IsComplaint) = (text.ReplaceLineEndings(" "), true);

    /// <summary>Takes a complaint away, since its cause may be gone.</summary>
    public void Withdraw()
    {
        if (IsComplaint)
            Say("");
    }
}
