using Lnst.Editor.Canvas;
using Lnst.Editor.Dialogs;
using Lnst.Editor.Editing;
using Lnst.Editor.Layout;
using Lnst.Editor.Search;

namespace Lnst.Editor.Groups;

/// <summary>A step of the breadcrumb: the graph, or a group that many levels below it.</summary>
internal sealed record Crumb(string Title, int Depth);

/// <summary>What the Group menu and the breadcrumb do.</summary>
internal sealed partial class GroupCommands : ObservableObject
{
    private readonly GraphSession session;
    private readonly GraphViewModel canvas;
    private readonly StatusLine status;
    private readonly PromptViewModel prompt;
    private readonly Desktop desktop;
    private readonly ShippedGroups shipped;

    public GroupCommands(
        GraphSession session, GraphViewModel canvas, StatusLine status, PromptViewModel prompt, Desktop desktop,
        ShippedGroups shipped)
    {
        this.session = session;
        this.canvas = canvas;
        this.status = status;
        this.prompt = prompt;
        this.desktop = desktop;
        this.shipped = shipped;
        session.Changed += () => OnPropertyChanged(string.Empty);
        session.Entered += () => OnPropertyChanged(string.Empty);
    }

    public bool IsInside => session.Level.Group is not null;

    public IReadOnlyList<Crumb> Crumbs => IsInside
        ? [.. session.Level.Trail.Prepend(session.Name).Select((title, depth) => new Crumb(title, depth))]
        : [];

    public string Notice => session.Level.File is { } file
        ? $"From {Path.GetFileName(file)}. Parameter changes are saved in this graph. Other edits embed a copy."
        : "";

    [RelayCommand]
    private void Collapse()
    {
        Dictionary<string, Point> nodes = canvas.SelectedItems.SelectMany(item => item.Movers).OfType<NodeItem>()
            .Distinct().Where(node => !session.Document.Find(node.Id)!.IsPort)
            .ToDictionary(node => node.Id, node => node.Location);
        if (nodes.Count == 0)
        {
            status.ShowError("Select the nodes to collapse into a group.");
            return;
        }

        string id = session.Document.FreeId(GroupFormat.Group);
        session.Apply("collapse", graph => graph.Collapsed(id, nodes));
        canvas.Select(canvas.Find(id));
    }

    [RelayCommand]
    private void Ungroup()
    {
        if (Chosen() is not var (node, group))
            return;
        if (node.IsBypassed)
        {
            status.ShowError("A bypassed group cannot be ungrouped. Switch it on first.");
            return;
        }

        HashSet<string> before = [.. canvas.Nodes.Select(item => item.Id)];
        session.Apply("ungroup", graph => graph.Ungrouped(node.Id, group, node.Location));
        canvas.Select(canvas.Nodes.Where(item => !before.Contains(item.Id)));
    }

    [RelayCommand]
    private void Enter()
    {
        if (Chosen() is var (node, _))
            session.Enter([.. session.Level.Trail, node.Id]);
    }

    [RelayCommand]
    private void Leave() => GoTo(Math.Max(0, session.Level.Trail.Length - 1));

    [RelayCommand]
    private void GoTo(int depth)
    {
        string[] trail = session.Level.Trail;
        if (depth >= trail.Length)
            return;
        session.Enter(trail[..depth]);
        canvas.Select(canvas.Find(trail[depth]));
    }

    [RelayCommand]
    private void Embed()
    {
        if (Chosen() is var (node, group))
            session.Apply("embed group", graph => graph.WithDefinition(node.Id, GroupContents.Embedded(group.Body)));
    }

    [RelayCommand]
    private async Task SaveAsFile()
    {
        if (Chosen() is not var (node, group))
            return;
        string usual = group.File ?? Path.Combine(session.Root.Folder, $"{node.Id}.lnst");
        if (await desktop.Pick(DialogKind.SaveGraph, usual) is not { } picked)
            return;
        string path = Path.GetFullPath(FilePaths.IsGraph(picked) ? picked : $"{picked}.lnst");
        string? refusal = Refusal(path, node.Id)
            ?? (!FilePaths.IsGraph(picked) && File.Exists(path) ? $"{path} exists. Choose it by its full name." : null);
        try
        {
            if (refusal is null)
                group.Body.MovedTo(session.Catalogue, Path.GetDirectoryName(path)!).Save(path);
        }
        catch (Exception failure) when (FilePaths.IsFileError(failure))
        {
            refusal = $"{path}: {failure.Message} Save it elsewhere.";
        }

        if (refusal is not null)
        {
            await prompt.Ask("The group was not saved", refusal, "OK");
            return;
        }

        session.Apply("link group", graph => graph.WithDefinition(node.Id, FilePaths.AsWritten(path, graph)));
        session.Reread();
        status.Say($"Saved {path}. The node now reads that file.");
    }

    [RelayCommand]
    private async Task AddFile()
    {
        Point place = NodeShape.Snapped(canvas.MouseLocation);
        if (await desktop.Pick(DialogKind.OpenGraph, Path.Join(session.Root.Folder, "/")) is not { } path)
            return;
        string id = session.Document.FreeId(Path.GetFileNameWithoutExtension(path));
        session.Apply("add group", graph => shipped.At(path)?.AddTo(graph, session.Catalogue, id, place)
            ?? graph.WithGroupAt(id, FilePaths.AsWritten(path, graph), place));
        canvas.Select(canvas.Find(id));
    }

    private string? Refusal(string path, string id)
    {
        string own = $"{session.Level.Prefix}{id}/";
        bool IsNested(string other) => other != own
            && (other.StartsWith(own, StringComparison.Ordinal) || own.StartsWith(other, StringComparison.Ordinal));

        return path == session.Root.FilePath ? $"{path} is the open graph. Choose another name."
            : shipped.Holds(path) ? $"{path} comes with Lnst. Choose another folder."
            : session.Level.Expansion.Groups.Any(other => other.Value.File == path && IsNested($"{other.Key}/"))
                ? $"{path} is nested with this group, which would then include itself. Choose another name."
            : null;
    }

    private (NodeItem Node, NodeGroup Group)? Chosen()
    {
        if (canvas.SelectedItems.OfType<NodeItem>().LastOrDefault(item => item.IsGroup) is not { } node)
            status.ShowError("Select a group first.");
        else if (session.Level.GroupAt(node.Id) is not { } group)
            status.ShowError($"The group '{node.Id}' cannot be read. Its error says why.");
        else
            return (node, group);
        return null;
    }
}
