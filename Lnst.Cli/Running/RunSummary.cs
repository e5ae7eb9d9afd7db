namespace Lnst.Cli.Running;

/// <summary>What a finished run prints: the time in each node, where the results are, and its warnings.</summary>
internal static class RunSummary
{
    public static void Write(RunReport report, string recordName, TextWriter output)
    {
        int width = Math.Max("Node".Length, report.Nodes.Max(node => node.Node.Id.Length));
        output.WriteLine();
        output.WriteLine($"{"Node".PadRight(width)}  {"Seconds",9}  {"Per frame",9}");
        foreach (NodeReport node in report.Nodes)
        {
            double seconds = node.Busy.TotalSeconds;
            string perFrame = node.Node.IsConstant ? "once" : $"{seconds / node.FramesDone:F3}";
            output.WriteLine($"{node.Node.Id.PadRight(width)}  {seconds,9:F2}  {perFrame,9}");
        }

        int frames = report.Frames.Count;
        string rate = frames > 1 ? $", {report.Elapsed.TotalSeconds / frames:F2} s a frame" : "";
        output.WriteLine();
        output.WriteLine(
            $"Done in {RunWording.Duration(report.Elapsed)}{rate}. The results are in {report.OutputFolder}");
        IEnumerable<string> files = report.Nodes.SelectMany(node => node.Outputs)
            .Select(file => Path.GetRelativePath(report.OutputFolder, file));
        foreach (string line in files.GroupBy(WithoutNumber).Select(Describe).Append(recordName))
            output.WriteLine($"  {line}");
        WriteWarnings([.. RunWording.Warnings(report.Messages)], output);
    }

    public static void WriteWarnings(IReadOnlyList<string> warnings, TextWriter output)
    {
        if (warnings.Count == 0)
            return;
        output.WriteLine();
        output.WriteLine("Check these warnings before you use the results:");
        foreach (string warning in warnings)
            output.WriteLine($"  {warning}");
    }

    private static string WithoutNumber(string file) =>
        Path.ChangeExtension(file, null).TrimEnd("-0123456789".ToCharArray()) + Path.GetExtension(file);

    private static string Describe(IEnumerable<string> sequence) => sequence.ToArray() is [var first, .., var last] all
        ? $"{first} to {Path.GetFileName(last)} ({all.Length} files)"
        : sequence.Single();
}
