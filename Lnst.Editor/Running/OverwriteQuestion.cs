using Avalonia.Threading;
using Lnst.Editor.Dialogs;
using Lnst.Editor.Theme;

namespace Lnst.Editor.Running;

/// <summary>Holds a run, once it knows its files and before it writes any, until it may replace those there.</summary>
internal sealed class OverwriteQuestion(PromptViewModel prompt, CancellationToken cancellation)
{
    private const string Consent = "Overwrite";

    private readonly Dispatcher window = Dispatcher.UIThread;

    // A run that loses an entry of the disk cache starts over, and then finds its own files.
    private bool isSettled;

    public bool WasDeclined { get; private set; }

    /// <summary>Asks only of a run that is admitted. One that is declined ends as a cancelled one does.</summary>
    public RunOptions AddedTo(RunOptions options) => options with
    {
        Admit = run =>
        {
            NodeMessage[] messages = [.. options.Admit?.Invoke(run) ?? []];
            Put(run);
            return messages;
        },
    };

    // On the run's thread, which waits for the answer.
    private void Put(RunOutline run)
    {
        string[] files = isSettled ? [] : [.. run.Nodes.SelectMany(node => node.ExistingOutputs())];
        isSettled = true;
        if (files.Length == 0)
            return;
        string text = $"This run would replace {Wording.Count(files.Length, "file")} in {run.OutputFolder}, such as "
            + $"{Path.GetRelativePath(run.OutputFolder, files[0])}. To keep both, set another output folder.";
        Task<string> answer = window.InvokeAsync(() =>
        {
            cancellation.ThrowIfCancellationRequested();
            return prompt.Ask("Overwrite the earlier results?", text, Consent, "Cancel");
        });
        WasDeclined = answer.WaitAsync(cancellation).GetAwaiter().GetResult() != Consent;
        if (WasDeclined)
            throw new OperationCanceledException();
    }
}
