using Lnst.Editor.Canvas;
using Lnst.Editor.Editing;
using Lnst.Editor.Files;
using Lnst.Editor.Layout;
using Lnst.Editor.Shell;

namespace Lnst.Editor.Groups;

/// <summary>A step of the breadcrumb: the graph, or a group that many levels below it.</summary>
internal sealed record Crumb(string Title, int Depth);

/// <summary>What the Group menu and the breadcrumb do.</summary>
internal sealed partial class GroupCommands : ObservableObject
{
    private readonly Workspace space;
    private readonly ShippedGroups shipped;

    public GroupCommands(Workspace space, ShippedGroups shipped)
    {
        (this.space, this.shipped) = (space, shipped);
        Session.Changed += () => OnPropertyChanged(string.Empty);
        Session.Entered += () => OnPropertyChanged(string.Empty);
    }

    public bool IsInside => Session.Level.Group is not null;

    public IReadOnlyList<Crumb> Crumbs => IsInside
        ? [.. Session.Level.Trail.Prepend(Session.Name).Select((title, depth) => new Crumb(title, depth))]
        : [];

    public string Notice => Session.Level.File is { } file
        ? $"From {Path.GetFileName(file)}. Values are kept in this graph. Any other edit embeds a copy."
        : "";

    private GraphSession Session => space.Session;

    [RelayCommand]
    private void Collapse()
    {
        Dictionary<string, Point> nodes = space.Graph.SelectedItems.SelectMany(item => item.Movers).OfType<NodeItem>()
            .Distinct().Where(node => !Session.Document.Find(node.Id)!.IsPort)
            .ToDictionary(node => node.Id, node => node.Location);
        if (nodes.Count == 0)
        {
            space.Status.Complain("Select the nodes to collapse into a group.");
            return;
        }

        string id = Session.Document.FreeId(GroupFormat.Group);
        Session.Apply("collapse", graph => graph.Collapsed(id, nodes));
        space.Graph.Select(space.Graph.Find(id));
    }

    [RelayCommand]
    private void Ungroup()
    {
        if (Chosen() is not var (node, group))
            return;
        if (node.IsBypassed)
        {
            space.Status.Complain("Switch the group on first. Its nodes cannot pass on what it does.");
            return;
        }

        HashSet<string> before = [.. space.Graph.Nodes.Select(item => item.Id)];
        Session.Apply("ungroup", graph => graph.Ungrouped(node.Id, group, node.Location));
        space.Graph.Select(space.Graph.Nodes.Where(item => !before.Contains(item.Id)));
    }

    [RelayCommand]
    private void Enter()
    {
        if (Chosen() is var (node, _))
            Session.Enter([.. Session.Level.Trail, node.Id]);
    }

    [RelayCommand]
    private void Leave() => GoTo(Math.Max(0, Session.Level.Trail.Length - 1));

    [RelayCommand]
    private void GoTo(int depth)
    {
        string[] trail = Session.Level.Trail;
        if (depth >= trail.Length)
            return;
        Session.Enter(trail[..depth]);
        space.Graph.Select(space.Graph.Find(trail[depth]));
    }

    [RelayCommand]
    private void Embed()
    {
        if (Chosen() is var (node, group))
            Session.Apply("embed group", graph => graph.WithDefinition(node.Id, GroupContents.Embedded(group.Body)));
    }

    [RelayCommand]
    private async Task SaveAsFile()
    {
        if (Chosen() is not var (node, group))
            return;
        string usual = group.File ?? Path.Combine(Session.Root.Folder, $"{node.Id}.lnst");
        if (await space.Desktop.Pick(Picking.SaveGraph, usual) is not { } picked)
            return;
        string path = Path.GetFullPath(FilePaths.IsGraph(picked) ? picked : $"{picked}.lnst");
        string? refusal = Refusal(path, node.Id)
            ?? (!FilePaths.IsGraph(picked) && File.Exists(path) ? $"{path} exists. Choose it by its full name." : null);
        try
        {
            if (refusal is null)
                group.Body.MovedTo(Session.Catalogue, Path.GetDirectoryName(path)!).Save(path);
        }
        catch (Exception failure) when (FilePaths.IsFileFault(failure))
        {
            refusal = $"{path}: {failure.Message} Save it elsewhere.";
        }

        if (refusal is not null)
        {
            await space.Prompt.Ask("The group was not saved", refusal, "OK");
            return;
        }

        Session.Apply("link group", graph => graph.WithDefinition(node.Id, FilePaths.AsWritten(path, graph)));
        Session.Reread();
        space.Status.Say($"Saved {path}. The node now reads that file.");
    }

    [RelayCommand]
    private async Task AddFile()
    {
        Point place = NodeShape.Snapped(space.Graph.MouseLocation);
        if (await space.Desktop.Pick(Picking.OpenGraph, Path.Join(Session.Root.Folder, "/")) is not { } path)
            return;
        string id = Session.Document.FreeId(Path.GetFileNameWithoutExtension(path));
        Session.Apply("add group", graph => shipped.At(path)?.AddTo(graph, Session.Catalogue, id, place)
            ?? graph.WithGroupAt(id, FilePaths.AsWritten(path, graph), place));
        space.Graph.Select(space.Graph.Find(id));
    }

    private string? Refusal(string path, string id)
    {
        string own = $"{Session.Level.Prefix}{id}/";
        bool IsNested(string other) => other != own
            && (other.StartsWith(own, StringComparison.Ordinal) || own.StartsWith(other, StringComparison.Ordinal));

        return path == Session.Root.FilePath ? $"{path} is the open graph. Choose another name."
            : shipped.Holds(path) ? $"{path} comes with Lnst. Choose another folder."
            : Session.Level.Expansion.Groups.Any(other => other.Value.File == path && IsNested($"{other.Key}/"))
                ? $"{path} is a group in or round this one, which would then include itself. Choose another name."
            : null;
    }

    private (NodeItem Node, NodeGroup Group)? Chosen()
    {
        if (space.Graph.SelectedItems.OfType<NodeItem>().LastOrDefault(item => item.IsGroup) is not { } node)
            space.Status.Complain("Select a group first.");
        else if (Session.Level.GroupAt(node.Id) is not { } group)
            space.Status.Complain($"The group '{node.Id}' cannot be read. Its error says why.");
        else
            return (node, group);
        return null;
    }
}
