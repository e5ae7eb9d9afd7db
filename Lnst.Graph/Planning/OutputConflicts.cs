namespace Lnst.Graph;

/// <summary>Finds, before a run, the sinks that would write one file, or a file outside the output folder.</summary>
internal sealed class OutputConflicts
{
    // Stands for the output folder, which a plan does not know.
    private static readonly string Folder = Path.GetFullPath($"/{Guid.NewGuid():N}/");

    private readonly Dictionary<string, PlannedNode> writers =
        new(OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase);

    /// <summary>
    /// Gives the node an error for each clash that is certain. Two sequences from separate sources may have no frame in
    /// common, which only a run can tell, so those are returned as warnings.
    /// </summary>
    public List<NodeMessage> Claim(CheckedNode node, PlannedNode sink, IEnumerable<string> paths)
    {
        var warnings = new List<NodeMessage>();
        foreach (string path in paths)
        {
            string full = path.Contains('\0') ? "" : Path.GetFullPath(path, Folder);
            if (!full.StartsWith(Folder, StringComparison.Ordinal) || full == Folder)
            {
                node.Errors.Add(
                    $"'{path}' does not name a file inside the output folder. Give a relative name without '..'.");
            }
            else if (!writers.TryAdd(full, sink) && writers[full] is var other && other != sink)
            {
                const string Remedy = "Give one of the two another name.";
                if (!path.Contains("####", StringComparison.Ordinal) || Sources(sink).Overlaps(Sources(other)))
                {
                    node.Errors.Add($"'{other.Id}' already writes {path}. {Remedy}");
                }
                else
                {
                    string text = $"'{other.Id}' writes {path} too, so no run can have a frame of both. {Remedy}";
                    warnings.Add(new NodeMessage(sink.Id, text, IsWarning: true));
                }
            }
        }

        return warnings;
    }

    private static HashSet<PlannedNode> Sources(PlannedNode sink)
    {
        HashSet<PlannedNode> above = [sink];
        for (var ahead = new Stack<PlannedNode>(above); ahead.TryPop(out PlannedNode? next);)
        {
            foreach (PlannedNode feed in next.Inputs.Values.Where(above.Add))
                ahead.Push(feed);
        }

        return [.. above.Where(node => node.Type.Kind == NodeKind.Source)];
    }
}
