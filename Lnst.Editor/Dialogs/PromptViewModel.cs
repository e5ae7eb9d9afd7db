namespace Lnst.Editor.Dialogs;

/// <summary>A question over the window. The first answer is the usual one, and Escape gives the last.</summary>
internal sealed partial class PromptViewModel : ObservableObject
{
    private TaskCompletionSource<string>? open;

    public bool IsOpen => open is not null;

    public string Title { get; private set; } = "";

    public string Text { get; private set; } = "";

    public IReadOnlyList<string> Answers { get; private set; } = [];

    public Task<string> Ask(string title, string text, params string[] answers)
    {
        Dismiss();
        (Title, Text, Answers) = (title, text, answers);
        open = new TaskCompletionSource<string>();
        OnPropertyChanged(string.Empty);
        return open.Task;
    }

    public void Dismiss()
    {
        if (IsOpen)
            Answer(Answers[^1]);
    }

    [RelayCommand]
    private void Answer(string answer)
    {
        TaskCompletionSource<string>? asked = open;
        open = null;
        OnPropertyChanged(nameof(IsOpen));
        asked?.SetResult(answer);
    }
}
