namespace Lnst.Cli.Reference;

/// <summary>Lays out plain text to fit the terminal.</summary>
internal static class TextLayout
{
    private const int Widest = 110;
    private const int Narrowest = 60;
    private const int WidestLabel = 28;

    private static int Width =>
        Console.IsOutputRedirected ? Widest : Math.Clamp(Console.WindowWidth - 1, Narrowest, Widest);

    public static void WriteParagraph(TextWriter output, string text)
    {
        output.WriteLine();
        WriteHanging(output, "", text, indent: 0);
    }

    /// <summary>Writes a heading over two columns, or nothing if there are no rows.</summary>
    public static void WriteSection(
        TextWriter output, string heading, IEnumerable<(string Label, string Text)> rows, int leastLabelWidth = 0)
    {
        (string Label, string Text)[] all = [.. rows];
        if (all.Length == 0)
            return;
        int labelWidth = Math.Min(WidestLabel, Math.Max(leastLabelWidth, all.Max(row => row.Label.Length)));
        output.WriteLine();
        output.WriteLine($"{heading}:");
        foreach ((string label, string text) in all)
            WriteHanging(output, $"  {label} ", text, labelWidth + 4);
    }

    private static void WriteHanging(TextWriter output, string line, string text, int indent)
    {
        int width = Width;
        bool labelOverruns = line.Length > indent;
        foreach (string word in text.Split(default(char[]), StringSplitOptions.RemoveEmptyEntries))
        {
            if (labelOverruns || (line.Length > indent && line.Length + 1 + word.Length > width))
            {
                output.WriteLine(line.TrimEnd());
                (line, labelOverruns) = ("", false);
            }

            line = (line.Length > indent ? $"{line} " : line.PadRight(indent)) + word;
        }

        output.WriteLine(line.TrimEnd());
    }
}
