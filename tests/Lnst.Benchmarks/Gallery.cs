namespace Lnst.Benchmarks;

/// <summary>
/// Runs the shipped graphs as they are, and puts the last preview of each in docs/images. The lit ones are left to
/// build/cycles/gallery.py.
/// </summary>
internal static class Gallery
{
    public static void Run(IReadOnlyCollection<string> only)
    {
        var compute = Compute.Create("cpu", 0);
        string root = Path.GetDirectoryName(Experiment.GraphFolder())!;
        IEnumerable<string> all = Directory.GetFiles(Experiment.GraphFolder(), "*.lnst").Order()
            .Select(path => Path.GetFileNameWithoutExtension(path))
            .Where(graph => Experiment.Of(graph).Graph.Nodes.All(node => node.Type != "lit-render"));
        foreach (string graph in only.Count > 0 ? only : all)
        {
            string folder = Path.Combine(root, "out", graph);
            Findings run = Experiment.Of(graph).Run(compute, folder);
            string last = Directory.GetFiles(Path.Combine(folder, "preview")).Max()!;
            File.Copy(last, Path.Combine(root, "docs", "images", graph + ".png"), overwrite: true);
            Console.WriteLine($"{graph}: {run.Elapsed.TotalSeconds:0} s");
        }
    }
}
