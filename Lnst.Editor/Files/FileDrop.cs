using Lnst.Editor.Canvas;
using Lnst.Editor.Dialogs;
using Lnst.Editor.Editing;
using Lnst.Editor.Layout;
using Lnst.Formats;

namespace Lnst.Editor.Files;

/// <summary>Makes the node that reads a dropped cache or picture, or gives the file to the node it fell on.</summary>
internal sealed class FileDrop(GraphSession session, GraphViewModel canvas, FilesViewModel files, StatusLine status)
{
    public async Task Take(IEnumerable<string> paths, Point place, NodeItem? under)
    {
        var refusals = new List<string>();
        foreach (string path in paths)
        {
            try
            {
                if (FilePaths.IsGraph(path))
                    await files.OpenPathCommand.ExecuteAsync(path);
                else
                    Read(path, await Task.Run(() => ReaderOf(path)), place, under);
            }
            catch (InvalidFileException failure)
            {
                refusals.Add(failure.Message);
            }

            (place, under) = (place + new Vector(0, 100), null);
        }

        // Last, as an edit takes a complaint away.
        if (refusals.Count > 0)
            status.ShowError(string.Join(' ', refusals));
    }

    private NodeType ReaderOf(string path) => session.Catalogue.Find(
        Picture.IsPicture(path) ? "style-image"
        : FluidProbe.KindOf(path) == FluidKind.Smoke ? "load-simulation"
        : "load-particles") ?? throw new InvalidFileException(path, "no node can read it.");

    private void Read(string path, NodeType type, Point place, NodeItem? under)
    {
        // On a group, it goes to the first node inside that can read it.
        string? taker = session.Expanded.Nodes
            .FirstOrDefault(node => node.Type == type.Name && under is not null && canvas.Holder(node.Id) == under)
            ?.Id[session.Level.Prefix.Length..];
        string id = taker ?? session.Document.FreeId(type);
        string parameter = type.Parameters.First(parameter => parameter.Path != PathKind.None).Name;
        session.Apply("drop file", graph =>
            (taker is null ? graph.WithNodeAt(id, type, NodeShape.Snapped(place)) : graph)
                .WithValue(id, parameter, FilePaths.AsWritten(path, graph)));
        canvas.Select(canvas.Holder(session.Level.Prefix + id));
    }
}
