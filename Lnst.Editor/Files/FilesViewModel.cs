using Lnst.Editor.Dialogs;
using Lnst.Editor.Editing;
using Lnst.Editor.Evaluation;
using Lnst.Editor.Running;
using Lnst.Editor.Theme;

namespace Lnst.Editor.Files;

/// <summary>The File menu and the start page. Nothing replaces unsaved work without asking.</summary>
internal sealed partial class FilesViewModel(
    GraphSession session, RunSettings settings, RunViewModel runner, Autosave autosave, RecentFiles recent,
    IReadOnlyList<string> templates, StatusLine status, PromptViewModel prompt, Desktop desktop) : ObservableObject
{
    private const string FirstTemplate = "lit";

    // The time of the file when it was last read or written here.
    private DateTime stamp;

    [ObservableProperty]
    public partial bool IsStartOpen { get; set; }

    public IReadOnlyList<GraphChoice> Recent => recent.Choices;

    public IReadOnlyList<GraphChoice> Templates => field ??=
    [
        .. templates.OrderBy(path => Path.GetFileNameWithoutExtension(path) != FirstTemplate)
            .Select(
                path => new GraphChoice(Wording.Label(Path.GetFileNameWithoutExtension(path)), Describe(path), path)),
    ];

    /// <summary>Opens a graph. A template becomes a new graph in the working folder.</summary>
    public void Show(GraphDocument graph)
    {
        string path = graph.FilePath!;
        bool isTemplate = templates.Contains(path);
        session.Open(
            isTemplate ? graph.MovedTo(session.Catalogue, ".") : graph, Path.GetFileNameWithoutExtension(path));
        IsStartOpen = false;
        status.Say(isTemplate ? "Choose the files on the right, or keep the built-in ones." : path);
        if (!isTemplate)
            Remember(path);
    }

    /// <summary>Offers what a crash left behind.</summary>
    public async Task Recover()
    {
        foreach ((string file, AutosavedWork work) in autosave.Orphans())
        {
            string text = $"Lnst stopped with unsaved changes to {work.Name}, from {work.Time:yyyy-MM-dd HH:mm}.";
            string answer = await prompt.Ask("Recover unsaved work?", text, "Recover", "Discard", "Later");
            try
            {
                if (answer == "Recover")
                {
                    GraphDocument graph = GraphDocument.Parse(work.Text, work.Folder);
                    session.Open(
                        graph.MovedTo(session.Catalogue, work.Folder, work.FileName), work.Name, isDirty: true);
                    (stamp, IsStartOpen) = (work.Time.ToUniversalTime(), false);
                }

                // Only once this window has a copy of its own.
                if (answer == "Discard" || (answer == "Recover" && autosave.Flush()))
                    File.Delete(file);
            }
            catch (Exception failure) when (FilePaths.IsFileError(failure))
            {
                status.ShowError($"{file}: {failure.Message}");
            }

            if (answer != "Discard")
                return;
        }
    }

    /// <summary>Whether the graph may be closed: it is saved, or the user has given it up.</summary>
    public async Task<bool> MayLeave()
    {
        if (runner.IsRunningRange && !await Confirm("Stop the run", "The frames written so far will be kept."))
            return false;
        if (!session.IsDirty)
            return true;
        string answer = await prompt.Ask(
            $"Save the changes to {session.Name}?", "They will be lost otherwise.", "Save", "Don't save", "Cancel");
        return answer == "Save" ? await Save() : answer != "Cancel";
    }

    private async Task<bool> Confirm(string action, string warning) =>
        await prompt.Ask($"{action}?", warning, action, "Cancel") == action;

    private static string Describe(string template)
    {
        try
        {
            return GraphDocument.Load(template).Description;
        }
        catch (GraphException failure)
        {
            return failure.Message;
        }
    }

    [RelayCommand]
    private void ToggleStart() => IsStartOpen = !IsStartOpen;

    [RelayCommand]
    private async Task New()
    {
        if (!await MayLeave())
            return;
        session.Open(GraphDocument.Create(), GraphSession.Untitled);
        IsStartOpen = false;
    }

    [RelayCommand]
    private async Task Open()
    {
        if (await desktop.Pick(DialogKind.OpenGraph, Path.Join(session.Root.Folder, "/")) is { } path)
            await OpenPath(path);
    }

    [RelayCommand(AllowConcurrentExecutions = true)]
    private async Task OpenPath(string path)
    {
        try
        {
            if (await MayLeave())
                Show(GraphDocument.Load(path));
        }
        catch (GraphException failure)
        {
            await prompt.Ask("This graph cannot be opened", failure.Message, "OK");
        }
    }

    [RelayCommand]
    private async Task<bool> Save()
    {
        if (session.Root.FilePath is not { } path)
            return await SaveAs();
        bool isOurs = File.GetLastWriteTimeUtc(path) <= stamp;
        return (isOurs || await Confirm("Overwrite", $"Another program has changed {path}.")) && await Write(path);
    }

    [RelayCommand]
    private async Task<bool> SaveAs()
    {
        string usual = session.Root.FilePath ?? Path.Combine(session.Root.Folder, $"{session.Name}.lnst");
        if (await desktop.Pick(DialogKind.SaveGraph, usual) is not { } picked)
            return false;
        string path = FilePaths.IsGraph(picked) ? picked : $"{picked}.lnst";
        string? warning =
            path != picked && File.Exists(path) ? $"{path} exists, and will be replaced."
            : path.EndsWith(".lnstb", StringComparison.OrdinalIgnoreCase) && session.Root.HasComments
                ? "A .lnstb file cannot hold this graph's comments."
            : null;
        return (warning is null || await Confirm("Save anyway", warning)) && await Write(path);
    }

    // Some file managers keep their opener running for as long as their window is open.
    [RelayCommand(AllowConcurrentExecutions = true)]
    private async Task OpenOutput()
    {
        string folder = settings.OutputFolder;
        if (!Directory.Exists(folder))
            status.ShowError($"There is no {folder} yet. Run the graph first.");
        else if (await FileManager.Show(folder) is { } cause)
            status.ShowError($"{cause} The results are in {folder}");
    }

    private async Task<bool> Write(string path)
    {
        try
        {
            session.SaveAs(path);
        }
        catch (Exception failure) when (FilePaths.IsFileError(failure))
        {
            await prompt.Ask("The graph was not saved", $"{path}: {failure.Message} Save it elsewhere.", "OK");
            return false;
        }

        Remember(path);
        status.Say($"Saved {path}");
        return true;
    }

    private void Remember(string path)
    {
        stamp = File.GetLastWriteTimeUtc(path);
        recent.Add(Path.GetFullPath(path));
        OnPropertyChanged(nameof(Recent));
    }
}
